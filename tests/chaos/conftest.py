from contextlib import closing

import pytest

from tests.chaos.cluster import Cluster
from tests.services.postgres import Postgres
from tests.services.redis import Redis


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    """It has a Postgres of its own, which the tests may stop."""
    folder = tmp_path_factory.mktemp("cluster")
    with Postgres() as postgres, Redis() as redis, closing(Cluster(folder, postgres, redis)) as it:
        it.start_server()
        yield it


@pytest.fixture
def cluster(shared_cluster):
    yield shared_cluster
    print(*(process.log for process in (shared_cluster.server, *shared_cluster.workers)), sep="\n")
    # A test that failed may have left an endless search, behind which the next would wait.
    for job in shared_cluster.ask("GET", "/jobs")["items"]:
        if job["finished_at"] is None:
            shared_cluster.ask("POST", f"/jobs/{job['id']}/cancel")
