"""Adding and changing accounts."""

import re
import unicodedata
from collections.abc import Sequence

from sqlalchemy import delete, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.accounts.hashes import hash_password
from app.accounts.store import throttle
from app.accounts.store.tables import SessionRow, UserRow
from app.shared.roles import LOCAL, Role
from app.shared.store import audit
from app.shared.store.database import NotFoundError, Store, take_turn
from turnout.errors import InputError, Problem

_NAME = re.compile(r"\w[\w.@+-]{0,63}")


def any_exist(store: Store) -> bool:
    """A disabled account counts: nothing but a new database opens the app again."""
    with store.transaction() as session:
        return session.scalar(select(UserRow.id).limit(1)) is not None


def everyone(store: Store) -> Sequence[UserRow]:
    with store.transaction() as session:
        return session.scalars(select(UserRow).order_by(UserRow.name)).all()


def find(store: Store, name: str) -> UserRow:
    with store.transaction() as session:
        return require(session, name)


def add(store: Store, by: str, name: str, role: Role, password: str) -> UserRow:
    name = plain_name(name)
    if not _NAME.fullmatch(name):
        cause = (
            "A name has up to 64 letters, digits and . _ - + @, and starts with a letter or digit."
        )
        raise InputError(Problem(cause, field="name"))
    if by == LOCAL.name and role != Role.ADMIN:
        cause = "The first account must be an admin’s, as everyone has to sign in once it exists."
        raise InputError(Problem(cause, field="role"))
    user = UserRow(name=name, role=role, password_hash=hash_password(password))
    try:
        with store.transaction() as session:
            session.add(user)
            audit.add(session, by, "user.add", f"user {name}, as {role}")
    except IntegrityError:
        raise InputError(Problem(f"There is already a user {name}.", field="name")) from None
    return user


def set_role(store: Store, by: str, name: str, role: Role) -> UserRow:
    with store.transaction() as session:
        if role != Role.ADMIN:
            _spare_last_admin(session, name)
        user = require(session, name)
        if user.role != role:
            audit.add(session, by, "user.role", f"user {user.name}, from {user.role} to {role}")
            user.role = role
        return user


def set_password(store: Store, by: str, name: str, password: str) -> UserRow:
    """It signs the user out everywhere, and lets them try again at once if they were throttled."""
    password_hash = hash_password(password)
    with store.transaction() as session:
        user = require(session, name)
        user.password_hash = password_hash
        session.execute(delete(SessionRow).filter_by(user_id=user.id))
        throttle.forgive(session, user.name)
        audit.add(session, by, "user.password", f"user {user.name}")
        return user


def set_disabled(store: Store, by: str, name: str, disabled: bool) -> UserRow:
    with store.transaction() as session:
        if disabled:
            _spare_last_admin(session, name)
        user = require(session, name)
        if user.disabled != disabled:
            user.disabled = disabled
            session.execute(delete(SessionRow).filter_by(user_id=user.id))
            action = "user.disable" if disabled else "user.enable"
            audit.add(session, by, action, f"user {user.name}")
        return user


def plain_name(name: str) -> str:
    """`Desk1` and `desk1` are one user."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def look_up(session: Session, name: str) -> UserRow | None:
    name = plain_name(name)
    # Postgres raises on some text that is no name, such as a NUL.
    return session.scalar(select(UserRow).filter_by(name=name)) if _NAME.fullmatch(name) else None


def require(session: Session, name: str) -> UserRow:
    user = look_up(session, name)
    if user is None:
        raise NotFoundError(f"There is no user {name!r}.")
    return user


def _spare_last_admin(session: Session, name: str) -> None:
    # Or two admins could remove each other at the same moment.
    take_turn(session.connection(), "admins")
    admins = session.scalars(select(UserRow.name).filter_by(role=Role.ADMIN, disabled=False)).all()
    if list(admins) == [plain_name(name)]:
        raise InputError(f"{admins[0]} is the last admin. Make someone else an admin first.")
