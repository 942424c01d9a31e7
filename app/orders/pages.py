"""Marking an order, from Now."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from app.accounts.guards import Dispatcher
from app.live.pages.context import TheRailway
from app.live.pages.looking import TheLooking
from app.live.pages.now import attempt, news
from app.live.railway import railway
from app.orders import marking
from app.orders.orders import OrderState
from app.shared.dependencies import TheSettings
from app.shared.pages.context import Text

router = APIRouter()


@router.post("/networks/{network_id}/orders/{order_id}")
def mark_order(
    request: Request,
    settings: TheSettings,
    caller: Dispatcher,
    now: TheRailway,
    looking: TheLooking,
    order_id: str,
    state: Annotated[OrderState, Form()],
    reason: Text = "",
    altogether: Annotated[bool, Form()] = False,
) -> Response:
    def act() -> str | None:
        answer = marking.Answer(state, reason, altogether)
        _, job = marking.mark(now.store, settings, now.network_id, order_id, answer, caller.name)
        return f"/solves/{job.id}" if job else None

    if "hx-request" not in request.headers:
        return attempt(request, now, "order", {}, act)
    act()
    return news(request, looking.moment(railway(now.store, now.network_id)), looking)
