"""Paging and errors, which all routes share."""

import pytest
from sqlalchemy import text

from app.server import create_app
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from tests.app.api_client import CLOSURE, Api, fields, problem, zipped
from tests.services.postgres import Postgres


def test_paging_keeps_its_filter_and_is_not_shifted_by_new_rows(api, timetable):
    def report():
        api.post(f"{timetable}/disruptions", json=CLOSURE)

    for _ in range(4):
        report()
    pages, address = [], "/disruptions?timetable_id=1&limit=2"
    while address:
        assert "timetable_id=1" in address
        page = api.read(address)
        pages.append([item["id"] for item in page["items"]])
        address = page["next"]
        report()
    assert pages == [[4, 3], [2, 1]]


def test_networks_are_paged_the_newest_first(api):
    for _ in range(3):
        api.post("/timetables", files={"case": zipped()})
    first = api.read("/networks", limit=2)
    assert [network["id"] for network in first["items"] + api.items(first["next"])] == [3, 2, 1]


def test_a_timetable_is_paged_through_to_its_end(api, timetable):
    first = api.read(f"{timetable}/trains", limit=4)
    second = api.read(first["next"])
    assert first["items"] + second["items"] == api.items(f"{timetable}/trains")
    assert second["next"] is None


def test_huge_ids_and_nul_bytes_are_refused_plainly(api, solved):
    for id_ in (0, -1, 2**31 - 1, 2**31, 10**30, "%00", "1%00"):
        for address in ("/networks/{}", "/timetables/{}/case", "/jobs/{}/events", "/tokens/{}"):
            problem(api.get(address.format(id_)), 404)
    for address in (f"{solved}/plans/p%00", "/users/a%00", "/nothing"):
        problem(api.get(address), 404)
    assert fields(api.get(f"/jobs?cursor={2**31}&disruption_id={2**63}")) == [
        *("cursor", "disruption_id")
    ]
    problem(api.get("/timetables/1/figures/diagram?via=%00"), 422)
    as_json = {"Content-Type": "application/json"}
    for odd in (r"\u0000", r"\ud800"):
        for address, body in (
            ("/timetables/1/disruptions", '{"closures": [{"at": "%s", "start": "08:00"}]}'),
            ("/timetables/1/disruptions", '{"%s": 1}'),
            ("/disruptions/1/evaluate", '{"cancelled": ["%s"]}'),
            ("/disruptions/1/solves", '{"%s": 1}'),
            ("/users", '{"name": "%s", "role": "admin", "password": "long enough, this"}'),
            ("/tokens", '{"user": "a", "label": "%s"}'),
        ):
            problem(api.post(address, content=body % odd, headers=as_json), 422)


@pytest.mark.parametrize("database_url", [None])
def test_errors_outside_any_route_are_problems_too(app, api, store, disruption):
    assert "GET" in api.delete("/networks").headers["allow"]
    problem(api.delete("/networks"), 405)
    problem(api.get("/networks", headers={"Host": "example.org"}), 403)
    problem(api.post(f"{disruption}/solves", headers={"Sec-Fetch-Site": "cross-site"}), 403)
    broken = api.post(
        f"{disruption}/solves", content="{", headers={"Content-Type": "application/json"}
    )
    assert "not valid JSON" in problem(broken, 422)["detail"]
    problem(api.post(f"{disruption}/evaluate", content=b" " * 40_000_000), 413)
    with store.transaction() as session:
        session.execute(text("UPDATE disruptions SET content = '{'"))
    problem(Api(app, raise_server_exceptions=False).get(disruption), 500)


@pytest.mark.parametrize("database_url", [None])
def test_without_its_database_the_api_asks_for_patience(settings):
    with Postgres() as postgres:
        store = Store(Settings(data=settings.data, database_url=postgres.new_database()))
        migrate(store)
        api = Api(create_app(store, settings), raise_server_exceptions=False)
        assert api.items("/networks") == []
        postgres.stop()
        response = api.get("/networks")
        problem(response, 503)
        assert "retry-after" in response.headers
        store.close()
