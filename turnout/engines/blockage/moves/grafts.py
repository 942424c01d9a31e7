"""Moves that take over a part of another good plan."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.moves.move import Start
from turnout.schedule.orders import ADD, Order


def graft_trains(start: Start) -> Draft | None:
    """One train does as it does in the other plan, or those of a line or a period do."""
    scene, draft, other = start.scene, start.draft, start.other_plan().draft
    calls = {cut.end for cut in draft.cuts ^ other.cuts}
    calls |= {order.call for order in {*draft.orders} ^ {*other.orders} if order.do != ADD}
    if not calls:
        return None
    chosen, due = start.dice.choice(sorted(calls)), scene.options.departures
    lines, how = scene.index.railway.published.services["line"], start.dice.random()
    if how < 0.4:
        calls = {chosen}
    elif how < 0.65:
        calls = {c for c in calls if lines[scene.train_of[c]] == lines[scene.train_of[chosen]]}
    elif how < 0.9:
        is_before = start.chance(0.5)
        calls = {c for c in calls if c == chosen or (due[c] < due[chosen]) == is_before}
    trains = {scene.train_of[call] for call in calls}

    def is_theirs(order: Order) -> bool:
        return order.do != ADD and scene.train_of[order.call] in trains

    cuts = [cut for cut in draft.cuts if scene.train_of[cut.end] not in trains]
    cuts += [cut for cut in other.cuts if scene.train_of[cut.end] in trains]
    orders = *(o for o in draft.orders if not is_theirs(o)), *filter(is_theirs, other.orders)
    terms = {train: other.own_terms.get(train, other.terms) for train in sorted(trains)}
    return Draft(draft.terms, frozenset(cuts), orders, draft.own_terms | terms)


def graft_added(start: Start) -> Draft | None:
    """One of its added services, or all its buses, or all its added trains."""
    draft, other = start.draft, start.other_plan().draft
    added = [order for order in other.orders if order.do == ADD and order not in draft.orders]
    if not added:
        return None
    chosen = start.dice.choice(added)
    if start.chance(0.5):
        return draft.plus(chosen)

    def is_alike(order: Order) -> bool:
        return order.do == ADD and (order.service == BUS) == (chosen.service == BUS)

    orders = *(o for o in draft.orders if not is_alike(o)), *filter(is_alike, other.orders)
    return replace(draft, orders=orders)
