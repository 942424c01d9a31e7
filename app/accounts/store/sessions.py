"""Signing in and out."""

import datetime as dt
import secrets

from sqlalchemy import bindparam, delete, or_, select, update

from app.accounts.hashes import digest, is_password
from app.accounts.store import throttle, users
from app.accounts.store.tables import SessionRow, UserRow
from app.shared.roles import Caller
from app.shared.store import audit
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem

LONGEST_IDLE = dt.timedelta(hours=12)
"""A whole shift, so that nobody meets the sign-in page at the moment a line is blocked."""
LONGEST_LIFE = dt.timedelta(days=7)
_USE_NOTED_EVERY = dt.timedelta(minutes=5)
_WRONG = "The name or the password is wrong."
_HAS_ENDED = or_(
    SessionRow.last_used_at < bindparam("used_since"),
    SessionRow.created_at < bindparam("made_since"),
)
_HOLDER = (
    select(UserRow.name, UserRow.role, UserRow.id, SessionRow.last_used_at)
    .join_from(SessionRow, UserRow)
    .where(SessionRow.digest == bindparam("digest"), ~_HAS_ENDED, ~UserRow.disabled)
)


def sign_in(store: Store, name: str, password: str, address: str) -> str:
    """The secret for the browser's cookie."""
    user = _check_password(store, name, password, address)
    secret = secrets.token_urlsafe(32)
    with store.transaction() as session:
        # The check took a while. This waits for a change of password under way, and notices it.
        unchanged = update(UserRow).filter_by(id=user.id, password_hash=user.password_hash)
        if not session.scalar(unchanged.values(name=user.name).returning(UserRow.id)):
            raise InputError(_WRONG)
        session.execute(delete(SessionRow).where(_HAS_ENDED), _limits())
        session.add(SessionRow(digest=digest(secret), user_id=user.id))
        audit.add(session, user.name, "session.start", f"from {address}")
    return secret


def change_password(store: Store, name: str, current: str, new: str, address: str) -> None:
    """One's own. A desk that was left signed in is not proof enough."""
    try:
        _check_password(store, name, current, address)
    except InputError:
        raise InputError(Problem("This is not your current password.", field="current")) from None
    users.set_password(store, name, name, new)


def sign_out(store: Store, secret: str) -> None:
    with store.transaction() as session:
        if found := session.get(SessionRow, digest(secret)):
            session.execute(delete(SessionRow).filter_by(digest=found.digest))
            audit.add(session, found.user.name, "session.end", f"user {found.user.name}")


def caller(store: Store, secret: str) -> Caller | None:
    this = digest(secret)
    if not (found := store.first(_HOLDER, digest=this, **_limits())):
        return None
    name, role, user_id, last_used_at = found
    if utc_now() - last_used_at > _USE_NOTED_EVERY:
        with store.glance() as session:
            session.execute(
                update(SessionRow).filter_by(digest=this).values(last_used_at=utc_now())
            )
    return Caller(name, role, user_id)


def _check_password(store: Store, name: str, password: str, address: str) -> UserRow:
    """Raises `ThrottledError`, or an `InputError` that does not tell whether the name exists."""
    throttle.admit(store, users.plain_name(name), address)
    with store.transaction() as session:
        user = users.look_up(session, name)
    is_right = is_password(password, user.password_hash if user else None)
    if user is None:
        raise InputError(_WRONG)
    if not is_right or user.disabled:
        with store.transaction() as session:
            audit.add(session, "(unknown)", "session.refuse", f"user {user.name}, from {address}")
        raise InputError(_WRONG)
    with store.transaction() as session:
        throttle.forgive(session, user.name, address)
    return user


def _limits() -> dict[str, dt.datetime]:
    """For `_HAS_ENDED`."""
    now = utc_now()
    return {"used_since": now - LONGEST_IDLE, "made_since": now - LONGEST_LIFE}
