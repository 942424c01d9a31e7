"""Rehearsals."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import Field

from app.access.guards import Dispatcher
from app.api.context import Id, locate
from app.api.live import LiveState, TheRailway
from app.api.networks import Network, get_network
from app.api.schema import Clock, Order
from app.dependencies import TheStore
from app.desk.live import rehearsing
from app.desk.live.railway import railway
from turnout.troubles.delay import DelayEntry

router = APIRouter(tags=["Rehearsals"])

Speed = Annotated[float, Field(ge=0, le=rehearsing.FASTEST)]


class Beginning(Order):
    time: Clock
    speed: Speed = 1
    """Times as fast as a real clock. At 0 it stands still."""
    delays: tuple[DelayEntry, ...] = ()


class Steering(Order):
    time: Clock | None = None
    """Only forward."""
    speed: Speed | None = None
    delays: tuple[DelayEntry, ...] = ()
    """Besides those that it has."""


@router.post("/networks/{network_id}/rehearsal", status_code=201)
def start_rehearsal(
    caller: Dispatcher, store: TheStore, response: Response, network_id: Id, order: Beginning
) -> Network:
    """Plays a copy of the network from that time. It starts any earlier rehearsal of it afresh."""
    copy_id = rehearsing.start(store, network_id, caller.name, **order.model_dump())
    locate(response, f"/networks/{copy_id}")
    return get_network(store, copy_id)


@router.patch("/networks/{network_id}/rehearsal")
def steer_rehearsal(caller: Dispatcher, now: TheRailway, order: Steering) -> LiveState:
    """On the copy: sets its clock forward, changes its speed, or makes more trains late."""
    rehearsing.steer(now, caller.name, **order.model_dump())
    return LiveState.of(railway(now.store, now.network_id))
