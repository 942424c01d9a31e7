"""All that an adopted plan asks of the staff, and how far each order has got."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.log.store.events import Event
from app.log.store.state import State
from app.shared.orders import orders as new_orders
from app.shared.store.database import Store
from turnout.model.action import REPORTED, Action, Step
from turnout.model.case import Case
from turnout.model.movement import planned_movement
from turnout.model.result import FollowUp, ScoredPlan, Wait
from turnout.results.recipients import Subject


class OrderState(StrEnum):
    TO_GIVE = "to_give"
    GIVEN = "given"
    ACKNOWLEDGED = "acknowledged"
    DONE = "done"
    REFUSED = "refused"

    @property
    def said(self) -> str:
        return self.replace("_", " ")

    @property
    def rank(self) -> int:
        return list(OrderState).index(self)


@dataclass(frozen=True)
class Order:
    id: str
    """An order keeps it for as long as later plans keep the order."""
    kind: str
    """That of its action or follow-up, `wait` for a hold that is no action, or `take_back`."""
    text: str
    due: int | None
    until: int
    """When the last of it has happened, by the plan."""
    subject: Subject
    number: int | None = None
    """On Decide and on the sheet, if it is new in this plan."""
    marks: tuple[Event, ...] = ()

    @property
    def state(self) -> OrderState:
        return OrderState(self.marks[-1].details["state"]) if self.marks else OrderState.TO_GIVE

    @property
    def details(self) -> tuple[str, ...]:
        subject = self.subject
        return () if isinstance(subject, Wait) or self.kind == "take_back" else subject.details

    @property
    def can_be_refused(self) -> bool:
        is_fixed = isinstance(self.subject, FollowUp) and not self.subject.can_be_refused
        return self.kind != "take_back" and not is_fixed

    def mark(self, state: str) -> Event | None:
        return next((e for e in reversed(self.marks) if e.details["state"] == state), None)


def orders_of(store: Store, state: State, adoption_id: int) -> list[Order]:
    """By deadline. With what the plan before it had sent out, and it no longer wants."""
    found = [*_issued(store, adoption_id), *_taken_back(store, state, adoption_id)]
    marked = (replace(order, marks=state.marks.get(order.id, ())) for order in found)
    return sorted(marked, key=lambda order: (order.due is None, order.due or 0))


@lru_cache(maxsize=256)
def _issued(store: Store, adoption_id: int) -> tuple[Order, ...]:
    adoption, plan = store.kept(AdoptionRow, adoption_id), adoptions.plan(store, adoption_id)
    earlier = _issued(store, adoption.follows_id) if adoption.follows_id else ()
    numbers = {action.id: number for number, action in enumerate(new_orders(plan), 1)}
    ends = _Ends(store.case(adoption.timetable_id), plan)
    own = [
        Order(
            f"{adoption_id}-{a.id}", a.kind, a.text, a.decide_by, ends.of(a), a, numbers.get(a.id)
        )
        for a in plan.actions
        if a.kind != REPORTED
    ]
    own += (
        Order(f"{adoption_id}-wait-{number}", "wait", wait.text, wait.start, wait.end, wait)
        for number, wait in enumerate(plan.holds, 1)
    )
    own += (
        Order(f"{adoption_id}-also-{number}", each.kind, each.text, each.start, each.end, each)
        for number, each in enumerate(plan.follow_ups, 1)
    )
    found: dict[str, Order] = {}
    for order in own:
        same = next((e for e in earlier if e.id not in found and _is_same(order, e)), None)
        kept = replace(order, id=same.id, due=same.due) if same else order
        found[kept.id] = kept
    return tuple(found.values())


def _is_same(order: Order, earlier: Order) -> bool:
    new, old = order.subject, earlier.subject
    if isinstance(new, Wait) and isinstance(old, Wait):
        return as_ordered(new) == as_ordered(old)
    if isinstance(new, FollowUp) and isinstance(old, FollowUp):
        return set(new.instructions) <= set(old.instructions)
    if isinstance(new, Action) and isinstance(old, FollowUp):  # a move that has become an action
        return new.instructions == old.instructions
    if not (isinstance(new, Action) and isinstance(old, Action)):
        return False
    if new.given:
        return not set(map(_gist, new.steps)).isdisjoint(map(_gist, old.steps))
    return (new.kind, new.steps, new.trains, new.stations) == (
        old.kind,
        old.steps,
        old.trains,
        old.stations,
    )


def _gist(step: Step) -> tuple[object, ...]:
    """What stays of a step when a later plan times it again."""
    return step.do, step.train, step.call, step.service, step.route


def place_of(wait: Wait) -> tuple[str, tuple[str, ...]]:
    return wait.train or wait.service, wait.stations


def as_ordered(wait: Wait) -> tuple[object, ...]:
    return place_of(wait), None if wait.until_reopening else wait.end // 60


def _taken_back(store: Store, state: State, adoption_id: int) -> Iterator[Order]:
    """A solve words its own withdrawals. A change by hand to the working plan has none."""
    adoption, adopted = store.kept(AdoptionRow, adoption_id), state.tenures[adoption_id].adopted
    if adoption.follows_id is None:
        return
    is_by_hand = store.kept(AdoptionRow, adoption.follows_id).job_id == adoption.job_id
    ids = {order.id for order in _issued(store, adoption_id)}
    plan = adoptions.plan(store, adoption_id)
    places = set(map(place_of, plan.waits))
    said = {each for follow_up in plan.follow_ups for each in follow_up.instructions}
    for order in _issued(store, adoption.follows_id):
        marks = tuple(each for each in state.marks.get(order.id, ()) if each.id < adopted.id)
        is_out = replace(order, marks=marks).state in (OrderState.GIVEN, OrderState.ACKNOWLEDGED)
        subject = order.subject
        is_dropped = is_by_hand
        if isinstance(subject, Wait):
            is_dropped = place_of(subject) not in places
        elif isinstance(subject, FollowUp):
            is_dropped = said.isdisjoint(subject.instructions)
        if is_out and is_dropped and order.id not in ids and order.until > (adopted.time or 0):
            text = subject.without_deadline if isinstance(subject, Action) else subject.text
            name, due = f"{adoption_id}-back-{order.id}", max(order.due or 0, adopted.time or 0)
            yield Order(name, "take_back", f"Take back: {text}", due, order.until, subject)


class _Ends:
    def __init__(self, case: Case, plan: ScoredPlan) -> None:
        self._case = case
        moving = (planned_movement(case, service) for service in plan.services)
        self._leaves = {
            (m.train.id, v.position): v.departure for m in moving if m.train for v in m.visits
        }

    def of(self, action: Action) -> int:
        times = [self._of_step(step) for step in action.steps]
        times += [self._case.train[train].arrival for train in action.trains if not action.steps]
        return max([action.decide_by or 0, *times])

    def _of_step(self, step: Step) -> int:
        if step.train is None:
            return step.time or 0
        published = self._case.train[step.train].calls[step.call or 0].departure
        return self._leaves.get((step.train, step.call), published)
