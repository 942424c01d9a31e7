"""A server and Celery workers as processes of their own, and a client that uses the API."""

import itertools
import os
import re
import signal
import subprocess
from contextlib import suppress

import httpx2
from sqlalchemy import select

from app.jobs.store import broker, jobs
from app.jobs.store.tables import JobRow
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from app.solves.store.tables import ResultRow
from tests.app.rows import add_network
from tests.app.server import TURNOUT, environment
from tests.builders import example
from tests.services.programs import PATIENCE_SECONDS, eventually
from turnout.formats.disruptions import disruption_to_json

SHORT = {"network": "tiny", "evaluations": 200}
ENDLESS = {"network": "vaud", "seconds": 3600}
_DISRUPTIONS = {"tiny": "b-c-sudden", "vaud": "lau-ren-sudden"}


class Process:
    def __init__(self, arguments, env, log):
        self._log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                [TURNOUT, *arguments], env=env, stdout=output, stderr=output, start_new_session=True
            )

    @property
    def log(self):
        return self._log.read_text()

    def says(self, pattern):
        def look():
            assert self.popen.poll() is None, self.log
            return re.search(pattern, self.log)

        return eventually(look).group()

    def kill(self):
        """With its children, as when its machine fails."""
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()


class Cluster:
    def __init__(self, folder, postgres, redis):
        self.postgres, self.redis, self._folder = postgres, redis, folder
        self._urls = {"database_url": postgres.new_database(), "redis_url": redis.url}
        self._settings = Settings(**self._urls)
        self.store = Store(self._settings)
        migrate(self.store)
        self._numbers = itertools.count()
        self._disruptions = {}
        self.workers = []
        self.server = None

    def close(self):
        for process in filter(None, (self.server, *self.workers)):
            process.kill()
        self.store.close()

    def start_server(self):
        self.server = self._start("serve", "--port", "0")
        self._address = self.server.says(r"http://\S+(?= )")

    def start_worker(self, **settings):
        self.workers.append(self._start("worker", **settings))
        return self.workers[-1]

    def keep_workers(self, count):
        """Leaves this many, all ready for jobs."""
        self.workers = [worker for worker in self.workers if worker.popen.poll() is None]
        while len(self.workers) > count:
            self.workers.pop().kill()
        while len(self.workers) < count:
            self.start_worker()
        for worker in self.workers:
            worker.says("Ready for jobs")

    def ask(self, method, path, **options):
        url = f"{self._address}/api/v1{path}"
        answer = httpx2.request(method, url, timeout=PATIENCE_SECONDS, trust_env=False, **options)
        assert answer.is_success, answer.text
        return answer.json()

    def submit(self, network, **budget):
        return self.ask("POST", f"/disruptions/{self._disruption(network)}/solves", json=budget)[
            "id"
        ]

    def send(self, job_id):
        with broker.connect(self._settings.redis_url) as celery:
            celery.send_task(broker.TASK, [job_id])

    def messages(self):
        """How many Redis holds that no worker has taken."""
        return self.redis.run("LLEN", broker.QUEUE)

    def job(self, job_id):
        return self.store.get(JobRow, job_id)

    def searching(self, job_id, attempt=1):
        """Waits for that attempt's first early result, and gives the process that is at work."""

        def look():
            assert not self.job(job_id).is_over, self.job(job_id).problems
            with self.store.glance() as session:
                found = session.get(ResultRow, job_id)
            return found and found.attempt >= attempt

        eventually(look)
        worker = self.job(job_id).worker
        return worker and int(worker.rpartition(":")[2])

    def stop(self, job_id):
        self.ask("POST", f"/jobs/{job_id}/stop")

    def only_result(self, job_id):
        """Waits for the job, which must end with one result, whole and final."""
        eventually(lambda: self.job(job_id).is_over)
        assert self.job(job_id).state == "done", self.job(job_id).problems
        family = [job_id, *(seed.id for seed in jobs.seeds_of(self.store, job_id))]
        with self.store.transaction() as session:
            stored = select(ResultRow.job_id).where(ResultRow.job_id.in_(family))
            assert session.scalars(stored).all() == [job_id]
        result = self.ask("GET", f"/jobs/{job_id}/result")
        assert result["search"]["stopped_by"]
        assert result["recommended"]
        return result

    def _disruption(self, network):
        if network not in self._disruptions:
            situation = example(network, _DISRUPTIONS[network])
            path = f"/timetables/{add_network(self.store, situation.case).id}/disruptions"
            report = disruption_to_json(situation.disruption, situation.case)
            self._disruptions[network] = self.ask("POST", path, json=report)["id"]
        return self._disruptions[network]

    def _start(self, *arguments, **settings):
        env = environment(self._folder / "unused", examples=False, **self._urls, **settings)
        return Process(arguments, env, self._folder / f"{arguments[0]}-{next(self._numbers)}.log")
