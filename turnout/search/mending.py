"""Times a plan and crews it in turn, until the two agree (as Dollevoet et al. do).

A train waits for a crew that is late. One that gets none is cancelled, or ends where it last can.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from turnout.actions.locks import Locked
from turnout.actions.standing import without
from turnout.actions.tidying import left_out
from turnout.arrays.day import BUS, SERVICE_KINDS, Day
from turnout.compiled import NONE, Array
from turnout.crews.planner import CrewPlanner
from turnout.crews.repair import Policy
from turnout.crews.roster import Roster
from turnout.crews.trips import Key, Stretch
from turnout.model.movement import Movement, Visit
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys
from turnout.resources.terms import BY_THUMB
from turnout.schedule.layout import sorted_steps
from turnout.schedule.steps import ADD, HOLD, StepRow, as_array, from_array
from turnout.search.carrying_on import draft_of
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Crewed, Evaluator, Timed
from turnout.tuning import CREWING

_USUAL = Policy()


class Mended(NamedTuple):
    steps: Array
    timed: Timed
    crewed: Crewed
    work: int


def planner_for(situation: Situation, journeys: Journeys) -> CrewPlanner:
    index, loads = journeys.index, journeys.loads.tolist()

    def load(train: str, first: int, last: int) -> float:
        own = loads[index.call(train, first) : index.call(train, max(first, last))]
        return float(max(own, default=0) * journeys.scale)

    return CrewPlanner(situation, load)


class Mender:
    def __init__(self, evaluator: Evaluator, planner: CrewPlanner) -> None:
        self.evaluator, self.planner, self._space = evaluator, planner, evaluator.space
        self._like = [
            self._space.index.case.trains[t] for t in self._space.scheduler.arrays.line_trains
        ]

    def mend(
        self, steps: Array, policy: Policy = _USUAL, locked: Locked | None = None
    ) -> Mended | None:
        """None if the steps have no timetable. If nothing helps, some pieces are left open."""
        first = self._in_turn(steps, policy, locked)
        if not first or not first.crewed.waits or first.steps.tobytes() == steps.tobytes():
            return first
        # A wait may have been for a crew that the trains which were cut since have set free.
        again = self._in_turn(first.steps, policy, locked) or first
        best = min(first, again, key=lambda m: (m.timed.merits.uncrewed, m.timed.merits.deviation))
        return best._replace(work=first.work + again.work)

    def _in_turn(self, steps: Array, policy: Policy, locked: Locked | None) -> Mended | None:
        if (timed := self.evaluator.time(steps, hurry=False)) is None:
            return None
        locked = self._space.locked if locked is None else locked
        waits: dict[int, int] = {}
        wishes, must_run, work, waited, best = None, frozenset[Key](), 0, 0, None
        for turn in range(CREWING.rounds):
            may_wait = waited < CREWING.rounds_of_waiting and turn < CREWING.rounds - 1
            own = policy if may_wait else policy._replace(haste=math.inf)
            services, cancelled, added = self._changes(timed.day)
            roster = self.planner.crew(services, cancelled, own, wishes, must_run)
            wishes, work = roster.wishes, work + roster.work + CREWING.work_per_round
            if not roster.waits:
                best = _better(best, self._mended(steps, timed, roster, waits))
                if not roster.uncovered:
                    break
            later, rest = self._later(steps, roster.waits, waits, added, locked)
            # A wait may bring the crew that another train lacks, so the first comes alone.
            is_first_wait = bool(roster.waits) and not waited
            waited += bool(roster.waits)
            lost = [] if is_first_wait else roster.uncovered
            fewer, stuck = self._without(rest, lost, added, locked)
            found = self._timed(fewer, later)
            if found is None and fewer is not rest:
                fewer, stuck, found = rest, {piece.key for piece in lost}, self._timed(rest, later)
            if found is None:
                waited = CREWING.rounds_of_waiting
            elif roster.waits or fewer is not rest:
                steps, timed, waits = fewer, found, later
            elif stuck <= must_run:
                break
            if not stuck <= must_run:
                must_run, waited = must_run | stuck, min(waited, CREWING.rounds_of_waiting - 2)
        assert best is not None
        return best._replace(work=work)

    def _mended(self, steps: Array, timed: Timed, roster: Roster, waits: dict[int, int]) -> Mended:
        merits = timed.merits._replace(
            strain=timed.merits.strain + roster.cost / CREWING.per_order,
            uncrewed=len(roster.uncovered),
        )
        times = {
            (train.id, position): time
            for call, time in waits.items()
            for train, position in [self._space.index.locate(call)]
        }
        return Mended(steps, timed._replace(merits=merits), Crewed(roster, times), 0)

    def _timed(self, steps: Array, waits: dict[int, int]) -> Timed | None:
        holds = [StepRow(HOLD, call, time=time) for call, time in waits.items()]
        return self.evaluator.time(steps, hurry=False, waits=self._space.for_both_halves(holds))

    def _later(
        self,
        steps: Array,
        pieces: Sequence[Stretch],
        waits: dict[int, int],
        added: dict[str, StepRow],
        locked: Locked,
    ) -> tuple[dict[int, int], Array]:
        """The waits, by published call; and the steps, in which an added train has its new time."""
        waits, moved = dict(waits), {}
        for piece in pieces:
            assert piece.trip is not None
            if piece.train:
                call = self._space.index.call(piece.train, int(piece.key[1]))
                waits[call] = max(waits.get(call, 0), piece.departure)
            elif step := self._step_of(steps, added[piece.trip.movement.id], locked):
                moved[step] = step._replace(time=piece.departure)
        if moved:
            steps = self._sorted([moved.pop(step, step) for step in from_array(steps)])
        return waits, steps

    def _step_of(self, steps: Array, like: StepRow, locked: Locked) -> StepRow | None:
        """The one that adds such a service, unless it is locked or can no longer be taken back."""
        if any(step._replace(unit=NONE, line=NONE) == like for step in locked.steps):
            return None
        free = without(from_array(steps), self._space.kept)
        return next((s for s in free if s._replace(unit=NONE, line=NONE) == like), None)

    def _sorted(self, steps: list[StepRow]) -> Array:
        return sorted_steps(as_array(steps), self._space.scheduler.routes.table)

    def _without(
        self, steps: Array, pieces: Sequence[Stretch], added: dict[str, StepRow], locked: Locked
    ) -> tuple[Array, set[Key]]:
        """The very same steps if none of the pieces can be left out; and those that cannot."""
        space, cuts, dropped, stuck = self._space, set(), [], set()
        for piece in pieces:
            assert piece.trip is not None
            if cut := self._cut(piece):
                cuts.add(cut)
            elif not piece.train and (
                step := self._step_of(steps, added[piece.trip.movement.id], locked)
            ):
                dropped.append(step)
            else:
                stuck.add(piece.key)
        if not (cuts or dropped):
            return steps, stuck
        rest = (
            left_out(space.scheduler, from_array(steps), dropped) if dropped else from_array(steps)
        )
        fewer = self._sorted(rest + without(space.kept, rest))
        if cuts:
            draft = draft_of(
                space, rest, Draft(BY_THUMB._replace(patience_at_origin=space.max_delay))
            )
            fewer = space.steps(Draft(draft.terms, draft.cuts | cuts, draft.steps, draft.own_terms))
        if fewer.tobytes() == steps.tobytes() or (
            locked and not locked.are_kept_by(from_array(fewer))
        ):
            return steps, {piece.key for piece in pieces}
        return fewer, stuck

    def _cut(self, piece: Stretch) -> Cut | None:
        if piece.train is None or piece.trip is None:
            return None
        space, marks = self._space, piece.trip.marks
        train, last = space.index.train[piece.train], math.ceil(marks[piece.last])
        ends = space.options.ends(
            train, space.index.call(piece.train, max(0, int(marks[piece.first])))
        )
        origin = space.index.first_call[train]
        return Cut(ends[0], space.options.starts(train, origin + max(1, last))[0]) if ends else None

    def _changes(self, day: Day) -> tuple[list[Movement], list[str], dict[str, StepRow]]:
        """What is not as published, the cancelled trains, and the like of each added one's step."""
        space, case = self._space, self._space.index.case
        services, added = [], {}
        for number, name in space.scheduler.name(day).items():
            own = day.services[number]
            first, last, train, kind, line = own.item()[:5]
            if kind == BUS:
                continue
            origin = space.index.first_call[train]
            visits = tuple(
                Visit(space.codes[at], come, go, stops, None if call == NONE else call - origin)
                for at, call, _, come, go, stops, *_ in day.calls[first : last + 1].tolist()
            )
            like = self._like[line] if train == NONE else case.trains[train]
            published = None if train == NONE else like
            stock = None, like.unit_type, like.line
            services.append(Movement(name, SERVICE_KINDS[kind], published, visits, *stock))
            if train == NONE:
                route = space.scheduler.routes.number(tuple(visit.station for visit in visits))
                added[name] = StepRow(ADD, time=int(own["ordered_for"]), route=route, service=kind)
        is_gone = np.ones(len(case.trains) + 1, np.bool_)
        is_gone[day.services["train"]] = False
        return services, [case.trains[t].id for t in np.flatnonzero(is_gone[:-1]).tolist()], added


def _better(one: Mended | None, other: Mended) -> Mended:
    return one if one and one.timed.merits.uncrewed <= other.timed.merits.uncrewed else other
