"""Accounts, and what proves them. No secret is kept but as a hash."""

import datetime as dt

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.shared.roles import Role
from app.shared.store.tables import Row, as_words, utc_now


class UserRow(Row):
    """Never deleted, so that a name in the audit log stays one person's."""

    __tablename__ = "users"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role] = mapped_column(as_words(Role))
    password_hash: Mapped[str]
    disabled: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)


class SessionRow(Row):
    __tablename__ = "sessions"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    last_used_at: Mapped[dt.datetime] = mapped_column(default=utc_now)

    user: Mapped[UserRow] = relationship(lazy="joined")


class TokenRow(Row):
    """It acts as its user, with whatever role they have at the time."""

    __tablename__ = "tokens"

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    label: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    last_used_at: Mapped[dt.datetime | None]
    revoked_at: Mapped[dt.datetime | None]

    user: Mapped[UserRow] = relationship(lazy="joined")


class AttemptRow(Row):
    """A recent try at a password that was wrong, or is still being checked."""

    __tablename__ = "sign_in_attempts"

    id: Mapped[int] = mapped_column(primary_key=True)
    name_digest: Mapped[str]
    """Not the name itself: people type their password into that field."""
    address: Mapped[str]
    at: Mapped[dt.datetime] = mapped_column(default=utc_now)
