"""What a worker does besides for an entry of a playbook."""

from app.jobs.store import jobs
from app.jobs.store.jobs import Lease, Priority
from app.playbooks.store import outcomes, playbooks
from app.playbooks.store.outcomes import Outcome
from app.shared.store.database import Store
from turnout.model.result import Result
from turnout.model.situation import Situation
from turnout.precedents import precedent_of
from worker.outage import insist


class Lookout:
    """A job that waits through two looks has found no free worker."""

    def __init__(self, store: Store, entry_id: int) -> None:
        self._store = store
        self._entry_id = entry_id
        self._waiting: set[int] = set()

    def look(self) -> None:
        before, self._waiting = self._waiting, set(jobs.waiting(self._store, above=Priority.BATCH))
        if left_waiting := before & self._waiting:
            playbooks.give_way(self._store, self._entry_id, to=len(left_waiting))


def keep_outcome(store: Store, lease: Lease, situation: Situation, result: Result) -> None:
    outcome, precedent = Outcome.of(situation, result), precedent_of(situation, result)
    insist(lambda: outcomes.keep(store, lease, outcome, precedent), lease)
