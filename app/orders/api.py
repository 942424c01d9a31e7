"""The working plan's orders, and how far each has got."""

import datetime as dt
from typing import Annotated, Self

from fastapi import APIRouter, Path

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.live.api.live import TheDay
from app.orders import marking, orders
from app.orders.orders import OrderState
from app.shared.api import schema
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like, shown_as
from app.shared.dependencies import TheSettings, TheStore
from turnout.model.clock import Time

router = APIRouter(tags=["Orders"], dependencies=[FOR_VIEWERS])


class Mark(Answer):
    state: OrderState
    by: str = like("desk1")
    at: dt.datetime
    reason: str | None = like(None)


class Order(Answer):
    id: str = like("2-a1")
    """It stays the same for as long as later plans keep the order."""
    kind: str = like("turn")
    """That of its action or follow-up; `wait` for a hold; `take_back` for one no longer wanted."""
    text: str = like("By 07:16: turn the 06:10 S2 from Vallorbe at Renens")
    details: list[str]
    due: Time | None
    state: OrderState
    marks: list[Mark]
    """Each change of its state, the oldest first."""

    @classmethod
    def of(cls, order: orders.Order) -> Self:
        marks = [
            Mark(state=e.details["state"], by=e.actor, at=e.at, reason=e.details.get("reason"))
            for e in order.marks
        ]
        own = {name: getattr(order, name) for name in Order.model_fields if name != "marks"}
        return cls(**own, marks=marks)


class MarkedOrder(Order):
    job_id: int | None = None
    """After a refusal, the solve that plans without it."""


class Marking(schema.Order):
    model_config = shown_as(state="given")

    state: OrderState
    """`to_give` undoes a slip. Any other step back changes nothing, and a refusal is final."""
    reason: str = ""
    """A refusal needs one."""
    altogether: bool = False
    """A refusal then bans every turn at that station, or every bus."""


@router.get("/networks/{network_id}/orders")
def list_orders(now: TheDay, pager: ThePager) -> Page[Order]:
    """By deadline, with the holds, and with those that stand from earlier plans."""
    own = orders.orders_of(now.store, now.state, now.working.id) if now.working else []
    return pager.among(own, Order.of)


@router.post("/networks/{network_id}/orders/{order_id}")
def mark_order(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    network_id: Id,
    order_id: Annotated[str, Path(pattern=r"^[\w-]+$", examples=["1-a1"])],
    marked: Marking,
) -> MarkedOrder:
    """A refusal bans the order for the rest of its day, and queues a solve."""
    answer = marking.Answer(**marked.model_dump())
    order, job = marking.mark(store, settings, network_id, order_id, answer, caller.name)
    return MarkedOrder(**dict(Order.of(order)), job_id=job.id if job else None)
