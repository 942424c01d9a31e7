"""Who may come in. A restore takes the railway's data back in time, and must not take this."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import Connection, RowMapping, Select, delete, inspect, select
from sqlalchemy.orm import Session

from app.accounts.store.tables import SessionRow, TokenRow, UserRow
from app.shared.store.audit import AuditRow

_ABOUT_ACCESS = AuditRow.action.startswith("user.") | AuditRow.action.startswith("token.")
_QUERIES: tuple[Select[*tuple[Any, ...]], ...] = (
    select(UserRow.__table__).order_by(UserRow.id),
    select(TokenRow.__table__).order_by(TokenRow.id),
    select(SessionRow.digest),
    select(AuditRow.at, AuditRow.actor, AuditRow.action, AuditRow.subject)
    .where(_ABOUT_ACCESS)
    .order_by(AuditRow.id),
)


@dataclass(frozen=True)
class Access:
    """A database's accounts, tokens and sessions, and the audit entries about the first two."""

    users: Sequence[RowMapping] = ()
    tokens: Sequence[RowMapping] = ()
    sessions: Sequence[RowMapping] = ()
    entries: Sequence[RowMapping] = ()

    @classmethod
    def of(cls, connection: Connection) -> Self:
        if not inspect(connection).has_table(UserRow.__tablename__):
            return cls()
        return cls(*(connection.execute(query).mappings().all() for query in _QUERIES))

    def merge_into(self, session: Session) -> None:
        """Either may be the newer: a standby's database is older than the backup that it gets."""
        restored = Access.of(session.connection())
        ids = {user["id"]: self._merge_user(session, user, restored) for user in self.users}
        for token in self.tokens:
            if row := session.scalar(select(TokenRow).filter_by(digest=token["digest"])):
                row.revoked_at = row.revoked_at or token["revoked_at"]
            else:
                session.add(TokenRow(**dict(token, id=None, user_id=ids[token["user_id"]])))
        has_ended = SessionRow.digest.not_in([each["digest"] for each in self.sessions])
        session.execute(delete(SessionRow).where(SessionRow.user_id.in_(ids.values()), has_ended))
        session.add_all(AuditRow(**each) for each in self.entries if each not in restored.entries)

    def _merge_user(self, session: Session, user: RowMapping, restored: "Access") -> int:
        """It gives the account's id, which in another installation's backup may be another."""
        name = user["name"]
        found = session.scalar(select(UserRow.id).filter_by(name=name))
        if found and restored._last_change(name) > self._last_change(name):
            return found
        row = session.merge(UserRow(**dict(user, id=found)))
        session.flush()
        return row.id

    def _last_change(self, name: str) -> dt.datetime:
        own = (each for each in self.entries if each["subject"].partition(",")[0] == f"user {name}")
        return max((each["at"] for each in own), default=dt.datetime.min.replace(tzinfo=dt.UTC))
