"""Dispatchers' proposals, at the top of a planner's pages."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from app.accounts.guards import Planner
from app.log.store.state import state_of
from app.planning import proposals
from app.shared.dependencies import TheStore
from app.shared.pages.responses import go_to, part

router = APIRouter()


@router.get("/parts/networks/{network_id}/proposals")
def waiting(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    state = state_of(store, network_id)
    return part(
        request,
        "planning/proposals.html",
        address=f"/networks/{network_id}",
        proposals=proposals.waiting(store, state),
        case=store.case(state.timetable_id),
    )


@router.post("/networks/{network_id}/proposals/{proposal_id}/{answer}")
def answer_proposal(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    proposal_id: int,
    answer: Literal["accept", "dismiss"],
) -> Response:
    """A dismissal changes nothing else on the page, so only the list is sent again."""
    if answer == "accept":
        made = proposals.accept(store, caller.name, network_id, proposal_id)
        return go_to(request, f"/networks/{network_id}/map?saved={made.version}")
    proposals.dismiss(store, caller.name, network_id, proposal_id)
    return waiting(request, store, caller, network_id)
