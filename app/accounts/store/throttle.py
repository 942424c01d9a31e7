"""Slowing down the guessing of passwords. The count is in the database, which all servers share."""

import datetime as dt
import math

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts.hashes import digest
from app.accounts.store.tables import AttemptRow
from app.shared.store.database import Store, take_turn
from app.shared.store.tables import utc_now
from turnout.words import count

WINDOW = dt.timedelta(minutes=5)
MOST_FOR_NAME_AT_ADDRESS = 5
MOST_FOR_NAME = 20
"""More than one address can use up, so one machine cannot lock a dispatcher out of another."""
MOST_FOR_ADDRESS = 50


class ThrottledError(Exception):
    def __init__(self, seconds: int) -> None:
        wait = count(math.ceil(seconds / 60), "minute")
        super().__init__(f"Too many wrong passwords. Try again in {wait}.")
        self.seconds = seconds


def admit(store: Store, name: str, address: str) -> None:
    """Counts a try as wrong before it is checked, so that tries sent together count each other."""
    attempt = AttemptRow(name_digest=digest(name), address=address)
    with store.transaction() as session:
        take_turn(session.connection(), "signing in")
        session.execute(delete(AttemptRow).where(AttemptRow.at <= utc_now() - WINDOW))
        until = _barred_until(session, attempt)
        if until is None:
            session.add(attempt)
            return
    raise ThrottledError(max(math.ceil((until - utc_now()).total_seconds()), 1))


def forgive(session: Session, name: str, address: str | None = None) -> None:
    wrong = delete(AttemptRow).filter_by(name_digest=digest(name))
    session.execute(wrong if address is None else wrong.filter_by(address=address))


def _barred_until(session: Session, attempt: AttemptRow) -> dt.datetime | None:
    newest = select(AttemptRow.at).order_by(AttemptRow.at.desc())
    name = AttemptRow.name_digest == attempt.name_digest
    address = AttemptRow.address == attempt.address
    limits = (
        (name & address, MOST_FOR_NAME_AT_ADDRESS),
        (name, MOST_FOR_NAME),
        (address, MOST_FOR_ADDRESS),
    )
    times = [session.scalar(newest.where(same).offset(most - 1).limit(1)) for same, most in limits]
    return max((time + WINDOW for time in times if time), default=None)
