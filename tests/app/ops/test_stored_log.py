"""Migration 0010 makes a log of stored reports, adoptions and audit entries."""

import datetime as dt
from contextlib import closing

import pytest
from sqlalchemy import MetaData, select

from app.shared.store.database import Store
from app.shared.store.migrate import changing_schema
from tests.app.ops.databases import STORED, opened
from tests.app.ops.store_database import ACCOUNT
from tests.app.picture import Picture
from tests.app.visitors import local_client

[RELEASED] = (file for file in STORED if file.stem == "0007")
STILL_TO_COME = dt.date.today() + dt.timedelta(days=2)


def with_history(settings, folder):
    """The released database, in which more had happened on its rehearsal, network 3."""
    older = settings.model_copy(update={"data": folder, "database_url": None})
    folder.mkdir()
    (folder / "turnout.db").write_bytes(RELEASED.read_bytes())
    with closing(Store(older)) as store, changing_schema(store) as connection:
        schema = MetaData()
        schema.reflect(connection)

        def copy(name, row_id, **changes):
            table = schema.tables[name]
            row = connection.execute(select(table).where(table.c.id == row_id)).mappings().one()
            connection.execute(table.insert().values({**row, "id": None} | changes))

        def change(name, row_id, **values):
            table = schema.tables[name]
            connection.execute(table.update().where(table.c.id == row_id).values(values))

        def at(minute):
            return dt.datetime(2026, 12, 25, 9, minute)

        ended = {"ended_at": at(9), "ended_by": "ben"}
        copy("adoptions", 1, adopted_at=at(1), ended_at=at(2), ended_by="anna", is_withdrawn=True)
        copy("adoptions", 1, adopted_at=at(3), adopted_by="anna", disruption_ids=[6], **ended)
        change("adoptions", 1, **ended)
        change("disruptions", 6, state="closed", closed_time=9 * 3600)
        closing_ = {"action": "disruption.close", "subject": "disruption 6"}
        copy("audit_entries", 1, at=at(9) - dt.timedelta(seconds=1), actor="ben", **closing_)
        copy("disruptions", 5, state="replaced", is_alert=True, created_at=at(20))
        copy("disruptions", 1, created_at=dt.datetime.combine(STILL_TO_COME, dt.time(8)))
        copy("disruptions", 1, example="b-c")
    return folder / "turnout.db"


@pytest.fixture
def picture(settings, tmp_path):
    with opened(with_history(settings, tmp_path / "older"), settings) as store:
        client = local_client(store, settings)
        client.post("/sign-in", data=ACCOUNT)
        yield Picture(client, 3)


def test_what_was_stored_is_in_the_log_with_who_and_when(picture):
    log = [each for each in picture.log() if each["kind"] != "day.started"]
    assert [(each["kind"], each["by"]) for each in log[1:]] == [
        ("report.filed", "admin"),
        ("plan.adopted", "admin"),
        ("report.amended", "admin"),
        ("plan.adopted", "admin"),
        ("plan.withdrawn", "anna"),
        ("plan.reinstated", "anna"),
        ("plan.adopted", "anna"),
        ("report.closed", "ben"),
        ("plan.ended", "ben"),
        ("alert.raised", "(live data)"),
        ("alert.replaced", "(Turnout)"),
    ]
    assert (log[8]["at"][:16], log[8]["time"]) == ("2026-12-25T10:08", "09:00:00")
    states = [each["state"] for each in picture.items("/api/v1/networks/3/adoptions")]
    assert states == ["ended", "withdrawn", "superseded"]
    picture.check()
    for address in "/incidents/5", "/networks/3/log", f"/networks/3?event={log[4]['id']}":
        picture.get(address)


def test_examples_and_reports_that_are_over_unadopted_become_what_ifs(picture):
    states = {each["id"]: each["state"] for each in picture.items("/api/v1/disruptions")}
    assert states == {
        1: "what_if",
        5: "replaced",
        6: "closed",
        7: "replaced",
        8: "open",
        9: "what_if",
    }
