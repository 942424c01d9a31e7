"""Carries out contingency plans on today's trains, or says why that cannot be done."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from turnout.actions.locks import Locked
from turnout.arrays.day import TRAIN
from turnout.compiled import NONE
from turnout.formats.contingency.wording import hours
from turnout.model.contingency import USUAL_WAIT_MINUTES, ContingencyOrder, side_of
from turnout.model.locks import Locks
from turnout.resources.terms import BY_THUMB
from turnout.schedule.steps import ADD, DIVERT, END, START, StepRow, as_array, from_array
from turnout.search.carrying_on import afresh
from turnout.search.contingency.matching import Match, matches
from turnout.search.contingency.services import CannotRunError, extra_train, shuttle
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft
from turnout.search.space import SearchSpace
from turnout.words import Words, count

BASELINE_ID = "p2c"
"""Of the plan that follows them, where the rule of thumb's is p2."""
_TERMS = BY_THUMB._replace(patience=1200)
"""A train that is ordered to restart at a station waits longer for a unit than by thumb."""


@dataclass
class Following:
    draft: Draft | None = None
    """None if no plan can be followed."""
    followed: list[str] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)
    adapted: list[str] = field(default_factory=list)


def follow(space: SearchSpace, by_thumb: Draft | None) -> Following:
    """Laid over the rule of thumb, which deals with every train that they leave open."""
    found = Following()
    for match in matches(space.scheduler.situation):
        name = match.plan.name
        try:
            follower = _Follower(space, match, found.draft or by_thumb or Draft(_TERMS))
            found.draft = follower.draft()
        except CannotRunError as error:
            found.set_aside.append(not_followed(name, str(error)))
        else:
            found.followed += [name] * (name not in found.followed)
            found.adapted += follower.adaptations()
    return found


def not_followed(name: str, why: str) -> str:
    return f"The contingency plan “{name}” is not followed: {why}."


class _Follower:
    def __init__(self, space: SearchSpace, match: Match, base: Draft) -> None:
        self._space, self._match, self._base = space, match, base
        self._words = Words(space.index.case.network)
        self._crossings = [c for c in space.hit if c.trouble == match.closure and not c.is_passable]
        self._left_to_thumb: Counter[str] = Counter()
        self._notes: list[str] = []

    def draft(self) -> Draft:
        space, (plan, closure, _) = self._space, self._match
        if not self._match.is_in_hours:
            raise CannotRunError(f"it is for closures that begin {hours(plan)}")
        if not self._crossings:
            raise CannotRunError("no train that meets the closure can still be given an order")
        done = {crossing: self._dealt_with(crossing) for crossing in self._crossings}
        cuts = {c: each if isinstance(each, Cut) else None for c, each in done.items()}
        steps = [each for each in done.values() if isinstance(each, StepRow)]
        self._require_detours(done)
        waits = (c.end - c.time for c, each in done.items() if each is None)
        # A train whose unit has been held for the reopening waits as long for it.
        terms = _TERMS._replace(patience_at_origin=max([_TERMS.patience_at_origin, *waits]))
        draft = replace(self._base.recut(cuts), terms=terms)
        if space.standing.pending:  # Orders that have been carried out, and added services, stand.
            draft = replace(afresh(space, draft), steps=draft.steps)
        cut_short = [crossing for crossing, cut in cuts.items() if cut]
        for order in (order for order in plan.orders if order.adds_services):
            if order.do == "bus":
                trips, note = shuttle(space, closure, order, cut_short or self._crossings)
            else:
                trips, note = extra_train(space, closure, order)
            steps += trips
            self._notes += filter(None, [note])
        draft = draft.plus(*steps)
        whole = from_array(space.steps(draft))
        self._require_locks(whole)
        self._notes += self._without_units(draft, cut_short, whole)
        return draft

    def adaptations(self) -> Iterator[str]:
        for why, trains in self._left_to_thumb.items():
            yield f"The rule of thumb deals with {count(trains, 'train')} {why}."
        yield from self._notes

    def _dealt_with(self, crossing: Crossing) -> Cut | StepRow | None:
        """None if the train waits."""
        orders = self._orders(crossing, self._side(crossing))
        hold = next((order for order in orders if order.do == "hold"), None)
        minutes = hold.wait_minutes if hold else USUAL_WAIT_MINUTES
        order = next((order for order in orders if order.do != "hold"), None)
        if hold and order and minutes is None and order.precision > hold.precision:
            minutes = USUAL_WAIT_MINUTES
        if minutes is None or crossing.end - crossing.time <= 60 * minutes:
            return None
        if order is None:
            return self._by_thumb(crossing, "for which it has no order")
        if order.do == "divert":
            why = "that cannot be diverted"
            return self._detour(crossing, order) or self._by_thumb(crossing, why)
        if order.do == "cancel":
            end = crossing.first if crossing.first in crossing.ends else crossing.ends[0]
            return Cut(end, self._start(crossing, order.restart_at, crossing.starts[-1]))
        return self._turned(crossing, order)

    def _side(self, crossing: Crossing) -> str | None:
        first, second = self._space.ways.between(crossing.entry, crossing.entry + 1)
        return side_of(self._match.stretch, (first, second))

    def _orders(self, crossing: Crossing, side: str | None) -> list[ContingencyOrder]:
        """The most precise first. A turn is only for the trains that come by its station."""
        space = self._space
        line = space.index.case.trains[crossing.train].line
        way = space.ways.between(crossing.first, crossing.entry)
        own = [o for o in self._match.plan.orders if not o.adds_services and o.covers(line, side)]
        own = [order for order in own if order.at in (None, *way)]
        return sorted(own, key=lambda order: order.precision, reverse=True)

    def _by_thumb(self, crossing: Crossing, why: str) -> Cut:
        self._left_to_thumb[why] += 1
        cut = self._base.cut_at(crossing) or Cut(crossing.ends[0], crossing.starts[0])
        return Cut(cut.end, self._start(crossing, self._opposite_turn(crossing), cut.start))

    def _turned(self, crossing: Crossing, order: ContingencyOrder) -> Cut:
        space, code = self._space, order.at or ""
        before = tuple(range(crossing.entry, crossing.first - 1, -1))
        call = space.call_at(before, space.index.station[code])
        name = self._words.station(code)
        if not space.options.is_open[call]:
            return self._by_thumb(crossing, f"that can no longer be turned at {name}")
        if call not in crossing.ends:
            self._require_no_ban([StepRow(END, call)])
            train = self._words.train(space.index.case.trains[crossing.train])
            raise CannotRunError(f"{train} cannot turn at {name}")
        if order.cancel_rest:
            return Cut(call, crossing.starts[-1])
        restart = order.restart_at or self._opposite_turn(crossing)
        return Cut(call, self._start(crossing, restart, crossing.starts[0]))

    def _opposite_turn(self, crossing: Crossing) -> str | None:
        """Where its line turns beyond the closure, and so leaves it a unit."""
        space, side = self._space, self._side(crossing)
        line = space.index.case.trains[crossing.train].line
        beyond = space.ways.between(crossing.exit, crossing.starts[-1])
        turns = [o for o in self._match.plan.orders if o.at in beyond and o.side != side]
        turns = [order for order in turns if order.covers(line, order.side)]
        return max(turns, key=lambda order: order.precision).at if turns else None

    def _start(self, crossing: Crossing, station: str | None, otherwise: int) -> int:
        """At that station, or at the first beyond it where a train can start."""
        if station is None:
            return otherwise
        beyond = tuple(range(crossing.exit, crossing.starts[-1] + 1))
        call = self._space.call_at(beyond, self._space.index.station[station])
        return otherwise if call == NONE else next(c for c in crossing.starts if c >= call)

    def _detour(self, crossing: Crossing, order: ContingencyOrder) -> StepRow | None:
        space = self._space
        routes, due = space.scheduler.routes.stations, space.options.departures

        def lost(step: StepRow) -> int:
            return int(space.ways.seconds(routes[step.route]) + due[step.call] - due[step.rejoin])

        possible = (step for step in space.detours(crossing) if space.options.is_open[step.call])
        by_way = (step for step in possible if set(order.via) <= set(routes[step.route]))
        return min(by_way, key=lost, default=None)

    def _require_detours(self, done: dict[Crossing, Cut | StepRow | None]) -> None:
        """A train that is under way may be past its junction. One that has yet to leave is not."""
        for crossing, each in done.items():
            orders = (o for o in self._orders(crossing, self._side(crossing)) if o.do != "hold")
            order = next(orders, None)
            has_notice = (
                self._space.options.departures[crossing.first]
                >= self._space.rules.first_new_departure
            )
            if order and order.do == "divert" and isinstance(each, Cut) and has_notice:
                train = self._words.train(self._space.index.case.trains[crossing.train])
                via = " via " + ", ".join(map(self._words.station, order.via)) if order.via else ""
                raise CannotRunError(f"{train} has no way round{via} within the limit on delays")

    def _without_units(
        self, draft: Draft, cut_short: list[Crossing], steps: list[StepRow]
    ) -> Iterator[str]:
        starts = {step.call for step in steps if step.do == START}
        cuts = ((crossing, draft.cut_at(crossing)) for crossing in cut_short)
        if later := sum(cut.start not in (*starts, c.starts[-1]) for c, cut in cuts if cut):
            trains = count(later, "train restarts", "trains restart")
            yield f"For want of a unit, {trains} further on, or not at all."
        run = {step.route for step in steps if step.do == ADD}
        extras = (step for step in draft.steps if step.do == ADD and step.service == TRAIN)
        if dropped := sum(step.route not in run for step in extras):
            yield f"No unit is found for {count(dropped, 'extra train')}."

    def _require_locks(self, steps: list[StepRow]) -> None:
        space = self._space
        self._require_no_ban(steps)
        trains = {crossing.train for crossing in self._crossings}
        for step in space.locked.missing(steps):
            if step.do in (END, DIVERT) and (train := space.train_of[step.call]) in trains:
                name = self._words.train(space.index.case.trains[train])
                raise CannotRunError(f"another order for {name} is locked")
        day = space.scheduler.run(as_array(steps)) if space.locked.bans else None
        if day is not None and space.ends_to_avoid_standing(day):
            raise CannotRunError("it would hold a train where that has been ruled out")

    def _require_no_ban(self, steps: list[StepRow]) -> None:
        for ban in self._space.locked.bans:
            if Locked(self._space.scheduler, Locks(bans=(ban,))).banned(steps):
                raise CannotRunError(f"it goes against the ban “{ban.text}”")
