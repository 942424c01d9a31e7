"""Clients that read while every worker solves: `python -m benchmarks.readers [--service]`.

It starts a server of its own, and exits with 1 on an error or a 95th percentile over 300 ms.
"""

import argparse
import random
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple

import numpy as np

from benchmarks.service import Service, started

TARGET_MS = 300
MIX = {
    # An open page asks for news until the search ends, and a program does likewise.
    "/parts/solves/{job}/news?revision={revision}&plan={plan}": 40,
    "/api/v1/jobs/{job}": 30,
    "/api/v1/jobs": 4,
    "/api/v1/networks": 4,
    "/api/v1/jobs/{job}/plans": 4,
    "/api/v1/jobs/{job}/plans/{plan}": 4,
    "/solves/{job}": 4,
    "/parts/solves/{job}/plans/{plan}": 4,
    "/parts/solves/{job}/plans/{plan}/diagram": 3,
    "/parts/solves/{job}/front?plan={plan}": 3,
}
"""Addresses, and their shares of the requests in percent."""


class Reading(NamedTuple):
    route: str
    ms: float
    error: str | None


def read(
    service: Service, jobs: list[int], options: argparse.Namespace, seed: int
) -> list[Reading]:
    """One client, on one connection. It is told of each new revision, as a page would be."""
    chance, readings = random.Random(seed), []
    job, revision = jobs[seed % len(jobs)], 0
    headers = {"Authorization": f"Bearer {service.token}"}
    end = time.monotonic() + options.seconds
    time.sleep(chance.uniform(0, options.pause))
    with closing(HTTPConnection(service.host, timeout=30)) as connection:
        while time.monotonic() < end:
            (route,) = chance.choices(list(MIX), list(MIX.values()))
            plan = chance.choice(service.plans[job])
            start = time.perf_counter()
            try:
                address = route.format(job=job, plan=plan, revision=revision)
                connection.request("GET", address, headers=headers)
                response = connection.getresponse()
                body = response.read()
                error = None if response.status == 200 else f"status {response.status}"
                if "/news" in route and (found := re.search(rb"revision=(\d+)", body)):
                    revision = int(found[1])
            except (OSError, HTTPException) as fault:
                error = repr(fault)
                connection.close()
            readings.append(Reading(route, (time.perf_counter() - start) * 1000, error))
            time.sleep(options.pause)
    return readings


def report(name: str, readings: list[Reading]) -> bool:
    middle, slow, worst = np.percentile([reading.ms for reading in readings], (50, 95, 100))
    errors = sum(reading.error is not None for reading in readings)
    print(f"| {name} | {len(readings)} | {errors} | {middle:.0f} | {slow:.0f} | {worst:.0f} |")
    return errors == 0 and slow < TARGET_MS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--service", action="store_true", help="on Postgres, Redis and Celery")
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--pause", type=float, default=0.6, help="between a client's requests")
    options = parser.parse_args()
    with started(options.workers, options.service) as service:
        jobs = service.occupy_workers(options.seconds + 120)
        before = service.processor_seconds()
        with ThreadPoolExecutor(options.clients) as pool:
            clients = pool.map(partial(read, service, jobs, options), range(options.clients))
            readings = [reading for client in clients for reading in client]
        cost = (service.processor_seconds() - before) / len(readings)
        if any(service.call(f"/jobs/{job}")["state"] != "running" for job in jobs):
            sys.exit("A worker was idle before the end, so this measured nothing.")
    print("| Route | Requests | Errors | Median, ms | 95%, ms | Worst, ms |\n" + "|---" * 6 + "|")
    for route in MIX:
        if own := [reading for reading in readings if reading.route == route]:
            report(f"`{route.partition('?')[0]}`", own)
    passed = report("All", readings)
    print(f"\n{len(readings) / options.seconds:.0f} requests a second.", end=" ")
    print(f"Each took {cost * 1000:.1f} ms of the server's processor time.")
    for error in {reading.error for reading in readings} - {None}:
        print(error, file=sys.stderr)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
