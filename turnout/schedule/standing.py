"""The orders that have gone out, and how a plan departs from them."""

from collections import Counter
from collections.abc import Iterable

from turnout.compiled import NONE
from turnout.schedule.decisions import Decision
from turnout.schedule.orders import ADD, Order
from turnout.schedule.scheduler import Scheduler


def subject(order: Order) -> Order:
    """A new order with the subject of an old one takes its place, and needs no withdrawal."""
    return order._replace(unit=NONE) if order.do == ADD else Order(order.do, order.call)


class Standing:
    def __init__(self, scheduler: Scheduler) -> None:
        situation = scheduler.situation
        self.by_action = [scheduler.orders([action]) for action in situation.standing]
        self.orders = [order for own in self.by_action for order in own]
        """What holds if nothing more is decided."""
        self.kept = scheduler.orders(situation.given + situation.fixed)
        """Those of them that every plan has."""
        self.pending = without(self.orders, self.kept)

    def new(self, orders: Iterable[Order]) -> list[Order]:
        return without(orders, self.orders)

    def withdrawals(self, orders: Iterable[Order]) -> list[Decision]:
        """One for each action that the plan does not carry out in full."""
        missing = Counter(map(subject, self.orders)) - Counter(map(subject, orders))
        found = []
        for number, own in reversed(list(enumerate(self.by_action))):
            gone = []
            for order in own:
                if missing[subject(order)]:
                    missing[subject(order)] -= 1
                    gone.append([order])
            if gone:
                found.append(Decision("withdraw", gone, number))
        return found


def without(orders: Iterable[Order], others: Iterable[Order]) -> list[Order]:
    """Like buses can leave together, so each of the others takes away only one."""
    left, found = Counter(others), []
    for order in orders:
        left[order] -= 1
        if left[order] < 0:
            found.append(order)
    return found
