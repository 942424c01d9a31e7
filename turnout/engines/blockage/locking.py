"""Keeps a search to the dispatcher's locks."""

from dataclasses import replace

from turnout.compiled import Array
from turnout.engines.blockage.carrying_on import cuts_in, draft_of
from turnout.engines.blockage.draft import Cut, Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.seeds import no_decision
from turnout.engines.blockage.trials import Trial, Trials
from turnout.schedule.orders import END, START, as_array, from_array
from turnout.schedule.standing import without


def keeps_locks(scene: Scene, orders: Array) -> bool:
    return not scene.locked or scene.locked.are_kept_by(from_array(orders))


def own_plan(trials: Trials) -> Trial | None:
    """The plan that the dispatcher has asked to search on from."""
    scene = trials.scene
    if scene.scheduler.situation.own_plan is None:
        return None
    draft = draft_of(scene, scene.own_orders, Draft(no_decision(scene).terms))
    return trials.run("p0", draft, as_array(scene.own_orders), hurry=False)


class Locking:
    """Mends drafts, as few that a move makes would keep the locks by chance."""

    def __init__(self, scene: Scene) -> None:
        self._scene, locked = scene, scene.locked
        ends, starts = ({o.call for o in locked.orders if o.do == do} for do in (END, START))
        self._cuts = [
            (cut, cut.end in ends, cut.start in starts or cut.end in locked.cancelled)
            for cut in cuts_in(scene, scene.own_orders)
            if cut.end in ends or cut.start in starts
        ]
        """Those of the dispatcher's plan, and whether each end and each start is locked."""
        others = (order for order in locked.orders if order.do not in (END, START))
        self._orders = without(others, scene.kept)

    def mended(self, draft: Draft) -> Draft:
        locked, cuts = self._scene.locked, set(draft.cuts)
        if not locked:
            return draft
        for own, has_end, has_start in self._cuts:
            over = {cut for cut in cuts if cut.end <= own.start and own.end <= cut.start}
            end = own.end if has_end else min((cut.end for cut in over), default=own.end)
            start = own.start if has_start else max((cut.start for cut in over), default=own.start)
            cuts = cuts - over | {Cut(end, start) if end < start else own}
        orders = without(draft.orders, locked.banned(list(draft.orders)))
        orders += without(self._orders, orders)
        return replace(draft, cuts=frozenset(cuts), orders=tuple(orders))
