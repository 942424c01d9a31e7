"""The edits that dispatchers have proposed, and a planner's answer."""

import datetime as dt
from typing import Any
from zoneinfo import ZoneInfo

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS, Planner
from app.log.store.state import state_of
from app.networks.api.timetables import Timetable
from app.planning import proposals
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore

router = APIRouter(
    prefix="/networks/{network_id}/proposals", tags=["Edits and demand"], dependencies=[FOR_VIEWERS]
)


class Proposal(Answer):
    id: int = like(12)
    """That of the refusal in the log."""
    text: str = like("Vevey: trains cannot turn")
    edits: dict[str, Any] = like({"stations": [{"station": "VV", "turn": False}]})
    by: str = like("desk1")
    at: dt.datetime
    reason: str = like("Can’t turn there")
    order_id: str = like("1-a2")


@router.get("")
def list_proposals(store: TheStore, pager: ThePager, network_id: Id) -> Page[Proposal]:
    """Each refusal of all turns at a station that waits for a planner, the oldest first."""
    state = state_of(store, network_id)
    zone = ZoneInfo(store.case(state.timetable_id).settings.timezone)

    def show(proposal: proposals.Proposal) -> Proposal:
        refusal = proposal.refusal
        return Proposal(
            id=proposal.id,
            text=proposal.text,
            edits=proposal.edits.document(),
            by=refusal.actor,
            at=refusal.at.astimezone(zone),
            reason=refusal.details["reason"],
            order_id=refusal.details["order"],
        )

    return pager.among(proposals.waiting(store, state), show)


@router.post("/{proposal_id}/accept")
def accept_proposal(caller: Planner, store: TheStore, network_id: Id, proposal_id: Id) -> Timetable:
    """Makes its edit, and answers with the version that this makes."""
    return Timetable.model_validate(proposals.accept(store, caller.name, network_id, proposal_id))


@router.post("/{proposal_id}/dismiss", status_code=204)
def dismiss_proposal(caller: Planner, store: TheStore, network_id: Id, proposal_id: Id) -> None:
    """Leaves the network as it is, and says so in the log."""
    proposals.dismiss(store, caller.name, network_id, proposal_id)
