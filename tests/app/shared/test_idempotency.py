import datetime as dt
from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import event, update
from sqlalchemy.exc import OperationalError

from app.accounts.store import tokens, users
from app.server import create_app
from app.shared.roles import Role
from app.shared.store.idempotency import IdempotencyKeyRow
from app.shared.store.tables import utc_now
from tests.app.api_client import CLOSURE, PASSWORD, Api, created, fields, problem, zipped
from tests.app.feed import DATE, feed

KEY = {"Idempotency-Key": "3f0c"}


def change_keys(store, **values):
    with store.transaction() as session:
        session.execute(update(IdempotencyKeyRow).values(values))


def test_each_creating_route_creates_once_even_across_a_restart(
    api, store, settings, disruption, solved
):
    restarted = Api(create_app(store, settings))
    requests = {
        "/timetables": {"files": {"case": zipped()}},
        "/imports": {"files": {"feed": feed()}, "data": {"date": DATE}},
        "/timetables/1/disruptions": {"json": CLOSURE},
        "/timetables/1/what-ifs": {"json": CLOSURE},
        f"{disruption}/solves": {"json": {"seconds": 1}},
        f"{solved}/plans/hold/search-on": {},
        "/networks/1/playbooks": {},
    }
    for address, body in requests.items():
        key = {"Idempotency-Key": address}
        first = api.post(address, headers=key, **body)
        log = api.items("/audit")
        again = restarted.post(address, headers=key, **body)
        assert created(again, first.status_code) == first.headers["location"]
        assert again.json() == first.json()
        assert again.headers["idempotency-replayed"] == "true"
        assert "idempotency-replayed" not in first.headers
        assert api.items("/audit") == log


def test_requests_that_race_create_one_job(api, disruption):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: api.post(f"{disruption}/solves", headers=KEY), range(8)))
    [job] = api.items("/jobs")
    assert {created(answer, 202) for answer in answers} == {f"/api/v1/jobs/{job['id']}"}


def test_a_key_is_refused_for_another_body_file_or_address(api):
    created(api.post("/timetables", files={"case": zipped()}, headers=KEY))
    other = zipped(stations=("Station A", "Alder"))
    assert fields(api.post("/timetables", files={"case": other}, headers=KEY)) == [*KEY]
    created(api.post("/timetables", files={"case": other}))
    key = {"Idempotency-Key": "second"}
    created(api.post("/timetables/1/disruptions", json=CLOSURE, headers=key))
    for timetable, body in ((1, CLOSURE | {"now": "07:30"}), (2, CLOSURE)):
        response = api.post(f"/timetables/{timetable}/disruptions", json=body, headers=key)
        assert fields(response) == [*KEY]


def test_each_caller_has_keys_of_their_own(app, store, disruption):
    jobs = set()
    for name in ("east", "west"):
        users.add(store, "test", name, Role.DISPATCHER, PASSWORD)
        desk = Api(app, tokens.create(store, "test", name)[1])
        jobs.add(created(desk.post(f"{disruption}/solves", headers=KEY), 202))
    assert len(jobs) == 2


def test_a_key_is_free_again_after_a_refusal_or_a_day(api, store, disruption):
    problem(api.post(f"{disruption}/solves", json={"seconds": 10**6}, headers=KEY), 422)
    first = created(api.post(f"{disruption}/solves", headers=KEY), 202)
    change_keys(store, created_at=utc_now() - dt.timedelta(hours=23))
    assert created(api.post(f"{disruption}/solves", headers=KEY), 202) == first
    change_keys(store, created_at=utc_now() - dt.timedelta(hours=25))
    assert created(api.post(f"{disruption}/solves", headers=KEY), 202) != first


def test_a_request_that_failed_half_way_left_nothing_and_can_be_sent_again(api, store, disruption):
    @event.listens_for(store.engine, "before_cursor_execute")
    def fail_at_the_key(_connection, _cursor, statement, *_):
        if statement.startswith("INSERT INTO idempotency_keys"):
            raise OperationalError(statement, None, OSError("The database has gone."))

    problem(api.post(f"{disruption}/solves", headers=KEY), 503)
    assert api.items("/jobs") == []
    event.remove(store.engine, "before_cursor_execute", fail_at_the_key)
    created(api.post(f"{disruption}/solves", headers=KEY), 202)
    assert len(api.items("/jobs")) == 1
