"""Saying how far an order has got. A refusal bans it, and has the day planned again."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, railway
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn, writing
from app.orders.orders import Order, OrderState, orders_of
from app.shared.settings import Settings
from app.shared.store.database import ConflictError, NotFoundError, Store
from app.solves import solves
from app.solves.again import plan_again
from turnout.errors import InputError, Problem
from turnout.model.clock import format_minute
from turnout.replanning import refusal_of

LONGEST_REASON = 500
_NO_CHOICE = "That follows from the trouble. Amend the report, or hold or cancel the train."


@dataclass(frozen=True)
class Answer:
    state: OrderState
    reason: str = ""
    altogether: bool = False
    """For a turn, no train can turn there. For a bus, there are no buses."""


def mark(
    store: Store, settings: Settings, network_id: int, order_id: str, answer: Answer, by: str
) -> tuple[Order, JobRow | None]:
    """The order as it then stands, and for a refusal the solve that plans without it."""
    day = _mark(store, network_id, order_id, answer, by)
    job = None
    if answer.state == OrderState.REFUSED:
        # The refusal stands even if nothing is left to plan for, or the queue is full.
        with suppress(ConflictError, InputError):
            job = plan_again(store, settings, network_id, by, day)
    return _find(railway(store, network_id), order_id)[1], job


@until_in_turn
def _mark(store: Store, network_id: int, order_id: str, answer: Answer, by: str) -> dt.date:
    now = railway(store, network_id)
    adoption, order = _find(now, order_id)
    if not _is_news(order, answer):
        return adoption.day
    time = now.clock if adoption.day == now.day else None
    details: dict[str, object] = {"order": order.id, "state": answer.state}
    text = f"{answer.state.said.capitalize()}: {order.text}"
    if answer.state == OrderState.TO_GIVE:
        text = f"Not given after all: {order.text}"
    elif answer.state == OrderState.REFUSED:
        if not order.can_be_refused:
            raise ConflictError(_NO_CHOICE)
        plan, reason = adoptions.plan(store, adoption.id), answer.reason.strip()
        situation = solves.situation_of(store, adoption.job_id)
        refusal = refusal_of(situation, plan, order.subject, answer.altogether)
        details |= {"reason": reason, "refusal": refusal.model_dump(mode="json")}
        text = f"Refused ({reason}): {order.text}"
    planned = order.until if answer.state == OrderState.DONE else order.due
    if planned is not None and answer.state != OrderState.TO_GIVE:
        details["planned"] = f"by {format_minute(planned)}"
        details |= {} if time is None else {"actual": format_minute(time)}
    with writing(store, now.state, by, day=adoption.day, time=time) as log:
        log.add(Kind.ORDER, text, adoption_id=adoption.id, details=details)
        log.audit(f"order.{answer.state}", f"order {order.id}, of network {network_id}")
    return adoption.day


def _is_news(order: Order, answer: Answer) -> bool:
    """A colleague's page may be a few seconds behind, so a step back is none. An undo is one."""
    wanted, last = answer.state, order.marks[-1] if order.marks else None
    if wanted == OrderState.REFUSED:
        if not 0 < len(answer.reason.strip()) <= LONGEST_REASON:
            cause = f"Say why it was refused, in up to {LONGEST_REASON} characters."
            raise InputError(Problem(cause, field="reason"))
        if order.kind == "take_back":
            raise ConflictError("To let that order stand, withdraw this plan.")
    is_final = order.state == OrderState.REFUSED
    is_final |= (order.state, wanted) == (OrderState.DONE, OrderState.REFUSED)
    if last and is_final and wanted != order.state:
        raise ConflictError(f"{last.actor} has marked this order as {order.state.said}.")
    return wanted.rank > order.state.rank or wanted == OrderState.TO_GIVE != order.state


def _find(now: Railway, order_id: str) -> tuple[AdoptionRow, Order]:
    for adoption_id in now.state.working.values():
        for order in orders_of(now.store, now.state, adoption_id):
            if order.id == order_id:
                return now.store.kept(AdoptionRow, adoption_id), order
    issuer = order_id.partition("-")[0]
    if (
        issuer.isascii()
        and issuer.isdecimal()
        and len(issuer) < 10
        and int(issuer) in now.state.tenures
    ):
        raise ConflictError("That order is not one of the working plan’s.")
    raise NotFoundError(f"This network has no order {order_id}.")
