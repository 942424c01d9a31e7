"""A restore lets nobody back in, and shuts nobody out."""

from contextlib import closing

import pytest

from app.accounts.store import sessions, tokens, users
from app.ops.store.backup import back_up, restore
from app.shared.roles import Role
from app.shared.settings import Settings
from app.shared.store.database import Store
from tests.app.visitors import PASSWORD, add, log

HERE = "127.0.0.1"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "monday.db"


@pytest.fixture
def other(tmp_path):
    with closing(Store(Settings(data=tmp_path / "other", database_url=None))) as store:
        yield store


def access(store):
    accounts = {u.name: (u.role, u.disabled, u.password_hash) for u in users.everyone(store)}
    return accounts, {t.digest: (t.user.name, t.revoked_at) for t in tokens.every(store)}


def begin(store):
    for role in "admin", "planner", "viewer":
        add(store, role)
    tokens.create(store, "test", "admin")


def change(store):
    tokens.revoke(store, "test", 1)
    users.set_role(store, "test", "planner", Role.VIEWER)
    users.set_disabled(store, "test", "viewer", True)
    users.set_password(store, "test", "planner", "another password")
    add(store, "dispatcher")
    tokens.create(store, "test", "dispatcher")


def test_what_has_changed_since_the_backup_stays_changed(store, file):
    begin(store)
    stays, leaves = (sessions.sign_in(store, "admin", PASSWORD, HERE) for _ in range(2))
    back_up(store, file)
    change(store)
    sessions.sign_out(store, leaves)
    before = access(store), log(store)
    restore(store, file, replace=True)
    assert (access(store), log(store)) == before
    assert sessions.caller(store, stays) and not sessions.caller(store, leaves)


def test_a_standby_takes_the_changes_of_a_newer_backup(store, other, file):
    begin(store)
    back_up(store, file)
    restore(other, file)
    change(store)
    back_up(store, file, replace=True)
    restore(other, file, replace=True)
    assert (access(other), log(other)) == (access(store), log(store))
