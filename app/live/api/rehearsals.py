"""Rehearsals."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import Field

from app.accounts.guards import Dispatcher
from app.live import rehearsals
from app.live.api.live import LiveState, TheRailway
from app.live.railway import railway
from app.networks.api.networks import Network, get_network
from app.shared.api.context import Id, locate
from app.shared.api.schema import Clock, Order, shown_as
from app.shared.dependencies import TheStore
from turnout.troubles.delay import DelayEntry

router = APIRouter(tags=["Rehearsals"])

Speed = Annotated[float, Field(ge=0, le=rehearsals.FASTEST)]


class Beginning(Order):
    model_config = shown_as(time="07:05", speed=1)

    time: Clock
    speed: Speed = 1
    """Times as fast as a real clock. At 0 it stands still."""
    delays: tuple[DelayEntry, ...] = ()


class Steering(Order):
    model_config = shown_as(time="07:20")

    time: Clock | None = None
    """Only forward."""
    speed: Speed | None = None
    delays: tuple[DelayEntry, ...] = ()
    """Besides those that it has."""


@router.post("/networks/{network_id}/rehearsal", status_code=201)
def start_rehearsal(
    caller: Dispatcher, store: TheStore, response: Response, network_id: Id, order: Beginning
) -> Network:
    """Plays the caller's own copy of the network from that time, afresh if there is one."""
    copy_id = rehearsals.start(store, network_id, caller.name, **order.model_dump())
    locate(response, f"/networks/{copy_id}")
    return get_network(store, copy_id)


@router.patch("/networks/{network_id}/rehearsal")
def steer_rehearsal(caller: Dispatcher, now: TheRailway, order: Steering) -> LiveState:
    """On the copy: sets its clock forward, changes its speed, or makes more trains late."""
    rehearsals.steer(now, caller.name, **order.model_dump())
    return LiveState.of(railway(now.store, now.network_id))
