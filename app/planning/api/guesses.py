"""A network's guesses, the most relied on first."""

from typing import Any, Literal

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS
from app.networks.store import networks
from app.planning.held import in_words
from app.planning.ranking import Ranked, ranking
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from turnout.formats.edits import Edits

router = APIRouter(tags=["Edits and demand"], dependencies=[FOR_VIEWERS])


class RankedGuess(Answer):
    kind: Literal["station", "section", "line"]
    subject: list[str] = like(["VV"])
    """A station's code, a section's two, or a line."""
    field: str = like("turn")
    text: str = like("Vevey: trains can turn")
    plans: int = like(6)
    """How many of the playbook's plans rest on it. 0 if the published day bears it out."""
    trains: int = like(120)
    """How many pass there in the day, or are of that line."""
    edits: dict[str, Any] = like({"stations": [{"station": "VV", "turn": True}]})
    """Send these to `PATCH /networks/{id}/edits` to confirm it, or with another value."""


class Guesses(Page[RankedGuess]):
    plans: int = like(14)
    """One for each section that a playbook has solved. With none, guesses go by `trains`."""
    plans_counted: int = like(14)
    """If fewer, a playbook of an earlier release is being gone through. Ask again."""


@router.get("/networks/{network_id}/guesses")
def list_guesses(store: TheStore, pager: ThePager, network_id: Id) -> Guesses:
    """What is guessed about track, turning and units, by how many plans rest on each."""
    timetable = networks.current_timetable(store, network_id)
    found, case = ranking(store, timetable), store.case(timetable.id)

    def show(each: Ranked) -> RankedGuess:
        return RankedGuess(
            kind=each.guess.kind,
            subject=list(each.guess.subject),
            field=each.guess.field,
            text=in_words(each.confirmation, case),
            plans=each.plans,
            trains=each.trains,
            edits=Edits.of(each.confirmation).document(),
        )

    page = pager.among(found.guesses, show)
    return Guesses(
        items=page.items, next=page.next, plans=found.plans, plans_counted=found.plans_counted
    )
