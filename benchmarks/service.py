"""A throwaway Turnout, with an account and the examples, for a benchmark to load."""

import secrets
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx2

from tests.app.ops.processes import TURNOUT, address_of, bare_environment, running
from tests.services.postgres import Postgres
from tests.services.programs import eventually
from tests.services.redis import Redis


@dataclass
class Service:
    host: str
    token: str
    workers: int
    plans: dict[int, list[str]] = field(default_factory=dict)
    """By job, those that its page first showed."""

    def call(self, address: str, method: str = "GET", **options: Any) -> Any:
        url, headers = (
            f"http://{self.host}/api/v1{address}",
            {"Authorization": f"Bearer {self.token}"},
        )
        answer = httpx2.request(
            method, url, headers=headers, trust_env=False, timeout=60, **options
        )
        return answer.raise_for_status().json()

    def occupy_workers(self, seconds: float) -> list[int]:
        """Gives each a solve of the Vaud example, and waits until all have plans to read."""
        (featured,) = self.call("/jobs")["items"]
        self.call(f"/jobs/{featured['id']}/cancel", "POST")
        solves = f"/disruptions/{featured['disruption_id']}/solves"
        orders = ({"seconds": seconds, "seed": seed} for seed in range(self.workers))
        jobs = [self.call(solves, "POST", json=order)["id"] for order in orders]
        eventually(lambda: all(self.call(f"/jobs/{job}")["result_revision"] for job in jobs))
        for job in jobs:
            found = self.call(f"/jobs/{job}/plans")["items"]
            self.plans[job] = [plan["id"] for plan in found if plan["label"]]
        return jobs

    def free_workers(self) -> None:
        """Celery's would finish their solves before they stop."""
        for job in self.call("/jobs?state=running")["items"]:
            self.call(f"/jobs/{job['id']}/cancel", "POST")

    def processor_seconds(self) -> float:
        """The server's own, which other programs on the machine hardly change."""
        headers = {"Authorization": f"Bearer {self.token}"}
        text = httpx2.get(f"http://{self.host}/metrics", headers=headers, trust_env=False).text
        return float(text.partition("\nprocess_cpu_seconds_total ")[2].split()[0])


@contextmanager
def started(workers: int, on_postgres: bool) -> Iterator[Service]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="turnout-")))
        env = bare_environment() | {"TURNOUT_DATA": str(folder), "TURNOUT_WORKERS": str(workers)}
        if on_postgres:
            env["TURNOUT_DATABASE_URL"] = stack.enter_context(Postgres()).new_database()
            env["TURNOUT_REDIS_URL"] = stack.enter_context(Redis()).url

        def turnout(*words: str, typed: str = "") -> str:
            return subprocess.check_output([TURNOUT, *words], input=typed, env=env, text=True)

        turnout("users", "add", "benchmark", "--role", "dispatcher", typed=secrets.token_hex())
        token = turnout("tokens", "create", "benchmark").strip()
        log = folder / "server.log"
        server = stack.enter_context(running([TURNOUT, "serve", "--port", "0"], log, env=env))
        for number in range(workers if on_postgres else 0):
            stack.enter_context(running([TURNOUT, "worker"], folder / f"{number}.log", env=env))
        service = Service(address_of(server, log).removeprefix("http://"), token, workers)
        stack.callback(service.free_workers)
        yield service
