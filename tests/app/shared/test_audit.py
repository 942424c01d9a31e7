"""A change and its audit entry are stored together or not at all."""

from contextlib import contextmanager

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from app.ops.store.backup import restore
from app.shared.store import audit
from tests.app.api_client import CLOSURE, PASSWORD, zipped
from tests.app.desk import Desk
from tests.app.feed import DATE, feed
from tests.app.ops.databases import STORED, contents


@contextmanager
def without_table(store, name):
    """Every statement about it fails, and takes its transaction with it."""

    def rename(old, new):
        with store.engine.begin() as connection:
            connection.execute(text(f"ALTER TABLE {old} RENAME TO {new}"))

    rename(name, "away")
    try:
        yield
    finally:
        rename("away", name)


def test_no_change_is_stored_without_its_entry(api, store):
    desk = Desk(api, "tiny")
    disruption = desk.report(CLOSURE)
    solved = desk.solve(disruption)
    hold = {"do": "hold", "train": "A0830", "call": 1, "minutes": 4}
    edits = {"sections": [{"between": ["A", "B"], "tracks": 1}]}
    live = {"feed": ("live.pb", desk.feed("07:41"))}
    admin = {"name": "chief", "role": "admin", "password": PASSWORD}
    requests = [
        ("plan.change", "POST", f"{solved}/plans/hold/changes", {"json": hold}),
        ("plan.adopt", "POST", f"{solved}/plans/hold/adopt", {}),
        ("plan.withdraw", "POST", "{made}/withdraw", {}),
        ("solve.start", "POST", f"{disruption}/solves", {}),
        ("job.stop", "POST", "{made}/stop", {}),
        ("network.import", "POST", "/imports", {"files": {"feed": feed()}, "data": {"date": DATE}}),
        ("job.cancel", "POST", "{made}/cancel", {}),
        ("disruption.note", "POST", f"{disruption}/notes", {"json": {"text": "Seen."}}),
        ("disruption.close", "POST", f"{disruption}/close", {}),
        ("disruption.try", "POST", "/timetables/1/what-ifs", {"json": CLOSURE}),
        ("disruption.report", "POST", "/timetables/1/disruptions", {"json": CLOSURE}),
        ("live.upload", "POST", "http://localhost/networks/1/live/file", {"files": live}),
        ("live.forget", "DELETE", "/networks/1/live", {}),
        ("live.set", "PUT", "/networks/1/live/source", {"json": {"is_public": True}}),
        ("network.edit", "PATCH", "/networks/1/edits", {"json": edits}),
        ("timetable.upload", "POST", "/timetables", {"files": {"case": zipped()}}),
        ("user.add", "POST", "/users", {"json": admin}),
    ]
    made = None
    for action, method, pattern, body in requests:
        address, before = pattern.format(made=made), contents(store)
        with without_table(store, "audit_entries"):
            assert fails(api, method, address, body), action
        assert contents(store) == before, action
        made = api.request(method, address, follow_redirects=False, **body).headers.get("location")
        assert [entry.action for entry in audit.entries(store, 1)] == [action]


def fails(api, method, address, body):
    """The drivers differ in which error a missing table is, and only one of them becomes a 503."""
    try:
        return api.request(method, address, follow_redirects=False, **body).is_server_error
    except DBAPIError:
        return True


def test_nothing_is_restored_without_its_entry(store, timetable, monkeypatch):
    before = contents(store)
    monkeypatch.setattr(audit, "add", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        restore(store, STORED[-1], replace=True, by="test")
    assert contents(store) == before
