"""A control room on one of the examples, through the API."""

from dataclasses import dataclass

from google.transit.gtfs_realtime_pb2 import FeedMessage

from app.solves.solves import find_solve
from app.solves.store import results
from tests.app.api_client import Api, created
from tests.app.rows import add_network, claim
from tests.builders import example
from tests.live.small_feeds import feed, late, posix, update
from turnout.model.case import Case
from worker.job import run_job


@dataclass
class Desk:
    api: Api
    name: str = "dense"
    case: Case | None = None
    """In place of that example."""

    def __post_init__(self):
        self.store = self.api.app.state.store
        self.case = self.case or example(self.name).case
        self.timetable = add_network(self.store, self.case)
        self.network = f"/networks/{self.timetable.network_id}"

    def report(self, written):
        return created(self.api.post(f"/timetables/{self.timetable.id}/disruptions", json=written))

    def solve(self, disruption, **budget):
        return self.done(self.api.post(f"{disruption}/solves", json={"evaluations": 30} | budget))

    def done(self, response):
        job = created(response, 202)
        self.work()
        assert self.api.read(job)["state"] == "done", self.api.read(job)
        return job

    def work(self):
        while lease := claim(self.store):
            run_job(self.store, lease)

    def adopt(self, job, plan=None):
        plan = plan or self.api.read(f"{job}/result")["recommended"][0]["plan"]
        return self.api.post(f"{job}/plans/{plan}/adopt")

    def disruption_of(self, job):
        return f"/disruptions/{self.api.read(job)['disruption_id']}"

    def solved(self, job):
        """Its situation and its whole result."""
        job_id = int(job.rpartition("/")[2])
        return find_solve(self.store, job_id).situation, results.whole(self.store, job_id)

    def state(self):
        return self.api.read(f"{self.network}/live")

    def feed(self, time, *delays, more=()):
        """Each delay is a train, a station and minutes."""
        updates = (update(train, late(at, 60 * minutes)) for train, at, minutes in delays)
        return feed(*updates, *more, timestamp=posix(time, self.case))

    def send(self, *terms, **more):
        response = self.api.post(f"{self.network}/live", content=self.feed(*terms, **more))
        assert response.status_code == 200, response.text
        return response.json()

    def published(self, name="trip-updates.pb"):
        response = self.api.get(f"{self.network}/realtime/{name}").raise_for_status()
        return FeedMessage.FromString(response.content).entity
