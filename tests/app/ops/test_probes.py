from contextlib import closing

from prometheus_client.parser import text_string_to_metric_families

from app.accounts.store import tokens, users
from app.shared.roles import Role
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from tests.app.rows import claim, queue_solve
from tests.app.visitors import local_client
from tests.services.programs import free_port


def samples(client):
    families = text_string_to_metric_families(client.get("/metrics").raise_for_status().text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_probes_need_no_account_but_metrics_do(client, store):
    users.add(store, "test", "monitor", Role.VIEWER, "a long enough password")
    assert client.get("/healthz").json() == {"status": "ok"}
    assert client.get("/readyz").json() == {"status": "ok", "database": "ok"}
    assert client.get("/metrics", follow_redirects=False).status_code == 401
    _, secret = tokens.create(store, "test", "monitor", "")
    assert (
        "turnout_jobs" in client.get("/metrics", headers={"Authorization": f"Bearer {secret}"}).text
    )


def test_without_its_database_it_is_alive_but_not_ready():
    url = f"postgresql://turnout:hush@127.0.0.1:{free_port()}/turnout"
    settings = Settings(database_url=url, redis_url=None)
    with closing(Store(settings)) as store:
        client = local_client(store, settings)
        assert client.get("/healthz").status_code == 200
        answer = client.get("/readyz")
    assert (answer.status_code, answer.json()) == (503, {"status": "down", "database": "down"})


def test_without_redis_it_is_degraded_but_ready(postgres, redis_server):
    settings = Settings(database_url=postgres.new_database(), redis_url=redis_server.url)
    with closing(Store(settings)) as store:
        migrate(store)
        client = local_client(store, settings)
        assert client.get("/readyz").json() == {"status": "ok", "database": "ok", "redis": "ok"}
        redis_server.stop()
        answer = client.get("/readyz")
    assert answer.status_code == 200
    assert answer.json() == {"status": "degraded", "database": "ok", "redis": "down"}


def test_metrics_follow_the_jobs(client, store, settings):
    assert samples(client)["turnout_queue_oldest_seconds",] == 0
    for _ in range(3):
        queue_solve(store, settings)
    claim(store)
    found = samples(client)
    counts = [found["turnout_jobs", "solve", state] for state in ("queued", "running", "failed")]
    assert counts == [2, 1, 0]
    assert found["turnout_workers_busy",] == 1
    assert found["turnout_queue_oldest_seconds",] > 0


def test_requests_are_counted_by_route_and_not_by_address(client):
    for address in ("/solves/7", "/solves/8", "/api/v1/jobs/7", "/nowhere/1", "/nowhere/2"):
        client.get(address)
    found = samples(client)
    assert found["turnout_http_requests_total", "GET", "/solves/{job_id}", "404"] == 2
    assert found["turnout_http_request_seconds_count", "GET", "/api/v1/jobs/{job_id}"] == 1
    assert found["turnout_http_requests_total", "GET", "other", "404"] == 2
