"""Prometheus metrics. Those of jobs are read from the database, so workers need no port."""

from collections.abc import Iterator
from itertools import product

from fastapi import APIRouter, Depends, Request, Response
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.registry import Collector

from app.accounts.guards import requires
from app.jobs.store.census import census
from app.jobs.store.tables import JobKind, JobState
from app.shared.roles import Role
from app.shared.store.database import Store

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2.5, 5, 10)

router = APIRouter(include_in_schema=False)


@router.get("/metrics", dependencies=[Depends(requires(Role.VIEWER))])
def metrics(request: Request) -> Response:
    text = generate_latest(request.app.state.metrics.registry)
    return Response(text, media_type=CONTENT_TYPE_LATEST)


class Metrics:
    def __init__(self, store: Store) -> None:
        self.registry = CollectorRegistry()
        self.registry.register(_Jobs(store))
        ProcessCollector(registry=self.registry)
        self._requests = Counter(
            "turnout_http_requests",
            "Requests answered.",
            ("method", "route", "status"),
            registry=self.registry,
        )
        self._seconds = Histogram(
            "turnout_http_request_seconds",
            "Time to the first byte of the answer.",
            ("method", "route"),
            buckets=_BUCKETS,
            registry=self.registry,
        )

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, int(status)).inc()
        self._seconds.labels(method, route).observe(seconds)


class _Jobs(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Gauge]:
        found = census(self._store)
        jobs = Gauge("turnout_jobs", "Jobs in each state.", labels=("kind", "state"))
        for labels in product(JobKind, JobState):
            jobs.add_metric(labels, found.jobs.get(labels, 0))
        yield jobs
        yield Gauge(
            "turnout_queue_oldest_seconds",
            "Age of the oldest queued job.",
            found.longest_queued_seconds,
        )
        yield Gauge("turnout_workers_busy", "Workers that hold a lease.", found.busy_workers)
        yield Gauge("turnout_jobs_retried", "Jobs that took more than one attempt.", found.retried)
