"""API tokens. A token is shown once, when it is made."""

import datetime as dt
import secrets
from collections.abc import Sequence

from sqlalchemy import bindparam, select, update

from app.accounts.hashes import digest
from app.accounts.store import users
from app.accounts.store.tables import TokenRow, UserRow
from app.shared.roles import Caller
from app.shared.store import audit
from app.shared.store.database import Store, require
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem

_PREFIX = "turnout_"
"""So that a token left in a file can be recognised."""
_LONGEST_LABEL = 80
_USE_NOTED_EVERY = dt.timedelta(minutes=5)
_HOLDER = (
    select(UserRow.name, UserRow.role, UserRow.id, TokenRow.last_used_at)
    .join_from(TokenRow, UserRow)
    .where(TokenRow.digest == bindparam("digest"), TokenRow.revoked_at.is_(None), ~UserRow.disabled)
)


def create(store: Store, by: str, user_name: str, label: str = "") -> tuple[TokenRow, str]:
    """The row, and the token itself."""
    label = label.strip()
    if len(label) > _LONGEST_LABEL or not label.isprintable():
        cause = f"A label is one line of at most {_LONGEST_LABEL} characters."
        raise InputError(Problem(cause, field="label"))
    secret = _PREFIX + secrets.token_urlsafe(32)
    with store.transaction() as session:
        user = users.require(session, user_name)
        if user.disabled:
            raise InputError(Problem(f"{user.name} is disabled.", field="user"))
        token = TokenRow(user=user, label=label, digest=digest(secret))
        session.add(token)
        session.flush()
        audit.add(session, by, "token.create", _subject(token))
    return token, secret


def every(store: Store) -> Sequence[TokenRow]:
    """Revoked ones too; the newest first."""
    with store.transaction() as session:
        return session.scalars(select(TokenRow).order_by(TokenRow.id.desc())).all()


def find(store: Store, secret: str) -> TokenRow | None:
    """This does not count as a use."""
    with store.glance() as session:
        return session.scalar(select(TokenRow).filter_by(digest=digest(secret)))


def revoke(store: Store, by: str, token_id: int) -> TokenRow:
    with store.transaction() as session:
        token = require(session, TokenRow, token_id)
        if token.revoked_at is None:
            token.revoked_at = utc_now()
            audit.add(session, by, "token.revoke", _subject(token))
        return token


def caller(store: Store, secret: str) -> Caller | None:
    this = digest(secret)
    if not (found := store.first(_HOLDER, digest=this)):
        return None
    name, role, user_id, last_used_at = found
    if last_used_at is None or utc_now() - last_used_at > _USE_NOTED_EVERY:
        with store.glance() as session:
            session.execute(update(TokenRow).filter_by(digest=this).values(last_used_at=utc_now()))
    return Caller(name, role, user_id)


def _subject(token: TokenRow) -> str:
    return f"token {token.id} of {token.user.name}"
