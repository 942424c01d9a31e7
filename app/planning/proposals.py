"""Edits that dispatchers propose by refusing an order: no train can turn at that station."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.adoption.store.tables import AdoptionRow
from app.log.store.events import Event
from app.log.store.state import State, state_of
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn, writing
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.planning.held import in_words
from app.shared.store.database import ConflictError, NotFoundError, Store
from turnout.formats.edits import Edits
from turnout.formats.edits.document import StationEdit
from turnout.formats.edits.references import resolved


@dataclass(frozen=True)
class Proposal:
    refusal: Event
    edits: Edits
    """In the ids of the timetable in use, where that has the station."""
    text: str

    @property
    def id(self) -> int:
        return self.refusal.id

    @property
    def stations(self) -> list[str]:
        return [edit.station for edit in self.edits.stations]


def waiting(store: Store, state: State) -> list[Proposal]:
    """The oldest first. One that the network already agrees with needs no answer."""
    stations = store.case(state.timetable_id).network.station

    def is_settled(code: str) -> bool:
        return code in stations and not (stations[code].turn or "turn" in stations[code].guessed)

    found = (_proposal(store, state, e) for e in _refusals(state) if e.id not in state.answered)
    return [each for each in found if not all(map(is_settled, each.stations))]


def accept(store: Store, by: str, network_id: int, proposal_id: int) -> TimetableRow:
    """Makes its edit. That answers every proposal of the same."""
    proposal = _unanswered(store, state_of(store, network_id), proposal_id)
    made = revisions.amend(store, by, network_id, proposal.edits)
    _answer(store, by, network_id, proposal_id, Kind.ACCEPTED)
    return made


def dismiss(store: Store, by: str, network_id: int, proposal_id: int) -> None:
    """The network stays as it is. The refusal still binds the plans of its own day."""
    _answer(store, by, network_id, proposal_id, Kind.DISMISSED)


@until_in_turn
def _answer(store: Store, by: str, network_id: int, proposal_id: int, kind: Kind) -> None:
    state = state_of(store, network_id)
    proposal, ids = _unanswered(store, state, proposal_id), [proposal_id]
    if kind == Kind.ACCEPTED:
        others = (
            _proposal(store, state, e) for e in _refusals(state) if e.id not in state.answered
        )
        ids = [each.id for each in others if each.stations == proposal.stations]
    text = f"{_said(kind).capitalize()} the proposal of {proposal.refusal.actor}: {proposal.text}"
    with writing(store, state, by) as log:
        log.add(kind, text, details={"refusals": ids})
        log.audit(kind, f"proposal {proposal_id}, of network {network_id}")


def _unanswered(store: Store, state: State, proposal_id: int) -> Proposal:
    refusal = next((event for event in _refusals(state) if event.id == proposal_id), None)
    if refusal is None:
        raise NotFoundError(f"This network has no proposal {proposal_id}.")
    if answer := state.answered.get(proposal_id):
        raise ConflictError(f"{answer.actor} has already {_said(answer.kind)} this proposal.")
    return _proposal(store, state, refusal)


def _said(kind: Kind) -> str:
    return kind.removeprefix("proposal.")


def _refusals(state: State) -> list[Event]:
    return [mark for mark in state.refusals if any(_stations(mark))]


def _stations(mark: Event) -> Iterator[str]:
    for ban in mark.details["refusal"].get("bans", ()):
        if ban["kind"] == "turn" and not ban.get("trains"):
            yield from ban.get("stations", ())


def _proposal(store: Store, state: State, refusal: Event) -> Proposal:
    then = store.case(store.kept(AdoptionRow, refusal.adoption_id).timetable_id)
    edits = Edits.of(
        *(
            StationEdit.model_validate({"station": code, "turn": False})
            for code in _stations(refusal)
        )
    )
    text = "; ".join(in_words(entry, then) for entry in edits.entries())
    return Proposal(refusal, resolved(resolved(edits, then), store.case(state.timetable_id)), text)
