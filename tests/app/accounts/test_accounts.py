"""Users, sessions, tokens and the throttle, on both databases."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import select, update

from app.accounts.store import sessions, throttle, tokens, users
from app.accounts.store.tables import AttemptRow, SessionRow
from app.accounts.store.throttle import ThrottledError
from app.shared.roles import Role
from app.shared.store.database import NotFoundError, Store
from app.shared.store.tables import Row, utc_now
from tests.app.visitors import PASSWORD, add, log
from turnout.errors import InputError

HERE, THERE = "192.0.2.1", "192.0.2.2"


def attempt(store, name="viewer", password="a wrong password", address=HERE):
    try:
        sessions.sign_in(store, name, password, address)
    except ThrottledError:
        return "throttled"
    except InputError:
        return "wrong"
    return "in"


def backdate(store, column, age):
    with store.transaction() as session:
        session.execute(update(column.class_).values({column: utc_now() - age}))


def test_a_name_is_one_user_however_it_is_typed(store):
    add(store, "viewer", " Réception ")
    with pytest.raises(InputError, match="already a user réception"):
        add(store, "admin", "RE\u0301CEPTION")
    assert attempt(store, "RÉCEPTION", PASSWORD) == "in"


def test_a_bad_name_or_password_is_refused_with_its_cause(store):
    for name in (" ", "two words", "a/b", "..", "(local)", "a\x00", "x" * 65, "\ud800"):
        with pytest.raises(InputError, match="A name has"):
            add(store, "viewer", name)
        with pytest.raises(NotFoundError):
            users.find(store, name)
        assert attempt(store, name) == "wrong"
    for password in ("short", "x" * 257):
        with pytest.raises(InputError, match="10 to 256 characters"):
            users.add(store, "test", "desk", Role.VIEWER, password)
    assert not users.any_exist(store)


def test_the_database_holds_no_secret(store):
    add(store, "viewer")
    attempt(store, name="typed-in-the-wrong-field")
    cookie = sessions.sign_in(store, "viewer", PASSWORD, HERE)
    _, token = tokens.create(store, "test", "viewer")
    with store.transaction() as session:
        dump = repr([session.execute(select(t)).all() for t in Row.metadata.sorted_tables])
    assert "$argon2id$" in dump
    assert not any(secret in dump for secret in (PASSWORD, cookie, token, "wrong-field"))


def test_the_last_admin_stays(store):
    add(store, "admin")
    add(store, "admin", "second")
    users.set_disabled(store, "test", "second", True)
    with pytest.raises(InputError, match="last admin"):
        users.set_role(store, "test", "Admin", Role.PLANNER)
    with pytest.raises(InputError, match="last admin"):
        users.set_disabled(store, "test", "admin", True)
    users.set_disabled(store, "test", "second", False)
    assert users.set_role(store, "test", "admin", Role.PLANNER).role == Role.PLANNER


def test_admins_who_all_step_down_at_once_leave_one(store):
    names = [add(store, "admin", f"admin{n}").name for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        ends = [pool.submit(users.set_role, store, name, name, Role.VIEWER) for name in names]
    assert [type(end.exception()) for end in ends if end.exception()] == [InputError]
    assert [user.role for user in users.everyone(store)].count(Role.ADMIN) == 1


def test_changes_to_a_user_hold_at_once_for_sessions_and_tokens(store):
    add(store, "planner")
    cookie = sessions.sign_in(store, "planner", PASSWORD, HERE)
    row, token = tokens.create(store, "chief", "planner")

    def roles():
        return [c and c.role for c in (sessions.caller(store, cookie), tokens.caller(store, token))]

    users.set_role(store, "chief", "planner", Role.VIEWER)
    assert roles() == ["viewer", "viewer"]
    users.set_disabled(store, "chief", "planner", True)
    assert roles() == [None, None]
    assert attempt(store, "planner", PASSWORD) == "wrong"
    users.set_disabled(store, "chief", "planner", False)
    assert roles() == [None, "viewer"]
    cookie = sessions.sign_in(store, "planner", PASSWORD, HERE)
    users.set_password(store, "chief", "planner", "another password")
    assert roles() == [None, "viewer"]
    tokens.revoke(store, "chief", row.id)
    assert roles() == [None, None]
    assert log(store)[1:] == [
        ("chief", "token.create", "token 1 of planner"),
        ("chief", "user.role", "user planner, from planner to viewer"),
        ("chief", "user.disable", "user planner"),
        ("chief", "user.enable", "user planner"),
        ("chief", "user.password", "user planner"),
        ("chief", "token.revoke", "token 1 of planner"),
    ]


def test_use_keeps_a_session_alive_but_not_for_ever(store):
    add(store, "viewer")
    cookie = sessions.sign_in(store, "viewer", PASSWORD, HERE)
    backdate(store, SessionRow.last_used_at, dt.timedelta(hours=11))
    assert sessions.caller(store, cookie)
    with store.transaction() as session:
        assert utc_now() - session.scalar(select(SessionRow.last_used_at)) < dt.timedelta(hours=1)
    backdate(store, SessionRow.created_at, dt.timedelta(days=8))
    assert sessions.caller(store, cookie) is None
    cookie = sessions.sign_in(store, "viewer", PASSWORD, HERE)
    backdate(store, SessionRow.last_used_at, dt.timedelta(hours=13))
    assert sessions.caller(store, cookie) is None


def test_the_throttle_holds_over_servers_and_then_lifts(store, settings):
    add(store, "viewer")
    with closing(Store(settings)) as other, ThreadPoolExecutor(8) as pool:
        ends = list(pool.map(attempt, [store, other] * 6))
    assert sorted(ends) == ["throttled"] * 7 + ["wrong"] * 5
    assert attempt(store, password=PASSWORD) == "throttled"
    assert attempt(store, password=PASSWORD, address=THERE) == "in"
    assert attempt(store, password=PASSWORD) == "throttled"
    backdate(store, AttemptRow.at, throttle.WINDOW)
    assert attempt(store, password=PASSWORD) == "in"


def test_many_addresses_or_many_names_are_throttled_too(store):
    add(store, "viewer")
    by_address = [attempt(store, address=f"198.51.100.{n}") for n in range(21)]
    assert by_address == ["wrong"] * 20 + ["throttled"]
    users.set_password(store, "test", "viewer", PASSWORD)
    assert attempt(store, password=PASSWORD) == "in"
    assert [attempt(store, f"nobody{n}") for n in range(51)] == ["wrong"] * 50 + ["throttled"]
