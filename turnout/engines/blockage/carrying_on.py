"""Drafts that start from the orders of an adopted plan, or of the dispatcher's own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from turnout.engines.blockage.draft import Cut, Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.terms import ANY
from turnout.schedule.orders import ADD, END, START, Order
from turnout.schedule.standing import without


def as_ordered(scene: Scene, draft: Draft) -> Draft:
    """With every order that stands. Of the draft's cuts, those of the trains that have none."""
    return draft_of(scene, scene.standing.orders, draft) if scene.standing.pending else draft


def draft_of(scene: Scene, orders: list[Order], draft: Draft) -> Draft:
    """These orders, laid over a draft."""
    cuts = frozenset(cuts_in(scene, orders))
    trains = {scene.train_of[cut.end] for cut in cuts}
    patient = draft.terms._replace(source=ANY, patience=scene.max_delay, same_line=False)
    return replace(
        draft,
        cuts=cuts.union(cut for cut in draft.cuts if scene.train_of[cut.end] not in trains),
        orders=tuple(o for o in without(orders, scene.kept) if o.do not in (END, START)),
        own_terms=dict.fromkeys(trains, patient),
    )


def afresh(scene: Scene, draft: Draft) -> Draft:
    """Orders stand only for trains that have been cut already, or do not meet the closure, and for
    services that are added before it ends."""
    if not scene.standing.pending:
        return draft
    ordered = as_ordered(scene, draft)
    free = {c.train for c in scene.crossings if not _is_cut(scene, c.train)}
    cuts = {cut for cut in ordered.cuts if scene.train_of[cut.end] not in free}
    cuts |= {cut for cut in draft.cuts if scene.train_of[cut.end] in free}
    reopening = max(closure.end for closure in scene.closures)
    orders = (order for order in ordered.orders if order.do == ADD and order.time < reopening)
    return replace(ordered, cuts=frozenset(cuts), orders=tuple(orders))


def _is_cut(scene: Scene, train: int) -> bool:
    return any(o.do in (END, START) and scene.train_of[o.call] == train for o in scene.kept)


def cuts_in(scene: Scene, orders: list[Order]) -> Iterator[Cut]:
    own = [order for order in orders if order.do in (END, START)]
    failures = [Order(END, call) for call in scene.scheduler.ground.failures["call"].tolist()]
    named = {scene.train_of[order.call] for order in own}
    own += [end for end in failures if scene.train_of[end.call] in named and end not in own]
    own.sort(key=lambda order: (order.call, order.do))
    for order, following in pairwise([*own, Order(END)]):
        if order.do == END:
            train = scene.train_of[order.call]
            goes_on = following.do == START and scene.train_of[following.call] == train
            yield Cut(
                order.call, following.call if goes_on else scene.index.first_call[train + 1] - 1
            )
