"""`python -m tests.app.ops.store_database` keeps a database of today's schema for later tests."""

import json
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from alembic.migration import MigrationContext

from app.accounts.store import tokens, users
from app.networks import managing
from app.networks.store import networks
from app.ops.store.backup import back_up
from app.shared.roles import Role
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from app.storage.store import compacting
from app.storage.store import solves as stored_solves
from tests.app.feed import DATE, DEMAND, feed
from tests.app.ops.databases import contents
from tests.app.ops.processes import CHECKOUT
from tests.app.rows import claim
from tests.app.visitors import local_client
from turnout.formats.cases import case_to_bytes, read_case
from worker.job import run_job

ACCOUNT = {"name": "admin", "password": "only for the stored databases"}
EDITS = {
    "merges": [{"station": "E", "into": "D"}],
    "sections": [{"between": ["A", "B"], "tracks": 1}],
    "stations": [{"station": "C", "turn": False, "platforms": None}],
    "trains": [{"train": "down-360", "fixed": True}],
    "settings": [{"setting": "buses.available", "value": 3}],
}
_E_NEAR_D = "46.08,7.4", "46.061,7.301"
HOLD = {"do": "hold", "train": "A0830", "call": 1, "minutes": 4}
TINY = CHECKOUT / "examples" / "tiny"


def fill(store, settings):
    """As users would. Only the last solve is left waiting."""
    client = local_client(store, settings)
    users.add(store, "test", ACCOUNT["name"], Role.ADMIN, ACCOUNT["password"])
    tokens.create(store, "test", ACCOUNT["name"], "Its secret was not kept")
    client.post("/sign-in", data={"name": "nobody", "password": "a wrong one"})
    client.post("/sign-in", data=ACCOUNT, follow_redirects=False)

    def post(address, **options):
        return client.post(f"/api/v1{address}", **options).raise_for_status().json()["id"]

    case = ("tiny.zip", case_to_bytes(read_case(TINY)))
    timetable = post("/timetables", files={"case": case})
    report = json.loads((TINY / "disruptions" / "b-c-sudden.json").read_text())
    solves = f"/disruptions/{post(f'/timetables/{timetable}/disruptions', json=report)}/solves"
    first = post(solves, json={"evaluations": 20, "seeds": 2}, headers={"Idempotency-Key": "first"})
    # A case is no feed, so this import fails.
    post("/imports", files={"feed": case}, data={"date": "2026-03-10"})
    files = {
        "feed": ("valley.zip", feed(swap=_E_NEAR_D)),
        "demand": ("counts.csv", DEMAND + b"Birk,A,7:00,8:00,9"),
    }
    imported = post("/imports", files=files, data={"date": DATE})
    while lease := claim(store):
        run_job(store, lease)
    assert client.get(f"/api/v1/jobs/{imported}").json()["state"] == "done"
    client.patch("/api/v1/networks/2/edits", json=EDITS).raise_for_status()
    own = post(f"/jobs/{first}/plans/hold/changes", json=HOLD)
    post(f"/jobs/{first}/plans/{own}/search-on", json={"evaluations": 20})
    post("/networks/1/playbooks", json={"start": "07:45", "evaluations": 20})
    while lease := claim(store):
        run_job(store, lease)
    compacting.compact(store, first)
    what_if = post(f"/timetables/{timetable}/what-ifs", json=report)
    cleared = post(f"/disruptions/{what_if}/solves", json={"evaluations": 20})
    run_job(store, claim(store))
    stored_solves.clear(store, cleared)
    client.put("/api/v1/retention", json={"days": 3650}).raise_for_status()
    on_the_running_railway(client, store, report)
    remove_an_example(store)
    post(solves, json={"evaluations": 20, "batch": True})


def remove_an_example(store):
    case = read_case(TINY)
    with store.transaction() as session:
        example = networks.create(session, networks.unnumbered(case), case, "test", TINY.name)
    managing.archive(store, "test", example.network_id)
    managing.remove(store, "test", example.network_id)


def on_the_running_railway(client, store, report):
    """A rehearsal, as network 3: a late train, an adopted plan, and a solve that starts from it."""

    def post(address, **options):
        answer = client.post(f"/api/v1{address}", **options).raise_for_status().json()
        while lease := claim(store):
            run_job(store, lease)
        return answer

    late = {"train": "A0730", "station": "A", "minutes": 2}
    copy = post("/networks/1/rehearsal", json={"time": "07:40", "speed": 0, "delays": [late]})
    closure = post(f"/timetables/{copy['timetable_id']}/disruptions", json=report)["id"]
    job = post(f"/disruptions/{closure}/solves", json={"evaluations": 20})["id"]
    post(f"/jobs/{job}/plans/rule_of_thumb/adopt")
    [order, *_] = client.get("/api/v1/networks/3/orders").json()["items"]
    post(f"/networks/3/orders/{order['id']}", json={"state": "given"})
    post(f"/disruptions/{closure}/end", json={"end": "08:40", "now": "07:50"})


def main():
    with TemporaryDirectory() as folder:
        settings = Settings(
            data=Path(folder), database_url=None, redis_url=None, workers=0, solve_seconds=0.3
        )
        with closing(Store(settings)) as store:
            migrate(store)
            fill(store, settings)
            empty = [name for name, rows in contents(store).items() if not rows]
            assert not empty, f"Make fill() put rows in {empty}."
            with store.engine.connect() as connection:
                revision = MigrationContext.configure(connection).get_current_revision()
            print(back_up(store, CHECKOUT / "tests/data/stored" / f"{revision}.db"))


if __name__ == "__main__":
    main()
