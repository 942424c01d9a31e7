"""Adding to a network's events on the strength of its state."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from sqlalchemy.orm import Session

from app.log.store import events
from app.log.store.state import State
from app.log.store.tables import EventRow, Kind
from app.networks.store import networks
from app.networks.store.networks import OvertakenError
from app.shared.store import audit
from app.shared.store.database import Store

Terms = ParamSpec("Terms")
Outcome = TypeVar("Outcome")


class Writer:
    """One transaction, which holds the network's lock."""

    def __init__(self, session: Session, network_id: int, by: str, usual: dict[str, Any]) -> None:
        self.session, self.by = session, by
        self._network_id, self._usual = network_id, usual

    def add(self, kind: Kind, text: str, **columns: Any) -> EventRow:
        columns = self._usual | columns
        return events.add(self.session, self._network_id, self.by, kind, text, **columns)

    def audit(self, action: str, subject: str) -> None:
        audit.add(self.session, self.by, action, subject)


@contextmanager
def writing(store: Store, state: State, by: str, **usual: Any) -> Iterator[Writer]:
    """It begins only if nothing has happened since that state. `usual` are columns of events."""
    with store.transaction() as session:
        networks.lock(session, state.network_id)
        if events.last_id(session, state.network_id) != state.last_id:
            raise OvertakenError
        yield Writer(session, state.network_id, by, {"day": state.day} | usual)


def until_in_turn(act: Callable[Terms, Outcome]) -> Callable[Terms, Outcome]:
    """For a function that reads the state, decides, and writes. Overtaken, it decides again."""

    @wraps(act)
    def again(*terms: Terms.args, **named: Terms.kwargs) -> Outcome:
        while True:
            with suppress(OvertakenError):
                return act(*terms, **named)

    return again
