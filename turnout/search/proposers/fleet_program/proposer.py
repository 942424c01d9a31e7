"""Proposes the plans of Mesa's programs. The best that they find is shown whatever it scores."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain

from turnout.actions.standing import without
from turnout.actions.tidying import applicable
from turnout.arrays.day import EMPTY
from turnout.schedule.layout import sorted_steps
from turnout.schedule.steps import ADD, RETIME, StepRow, as_array
from turnout.search.carrying_on import draft_of
from turnout.search.draft import Draft
from turnout.search.loop import Proposer
from turnout.search.proposers.fleet_program.allotment import Allotment
from turnout.search.proposers.fleet_program.cut_program import CutProgram
from turnout.search.proposers.fleet_program.paths import Trips
from turnout.search.proposers.fleet_program.trips import steps_of
from turnout.search.proposers.patterns import with_cuts_of
from turnout.search.space import SearchSpace
from turnout.search.task import FleetProof
from turnout.tuning import FLEET_PROGRAM


class FleetProgram(Proposer):
    _done_at: float | None = None

    @property
    def applies(self) -> bool:
        return self.task.exact is not None and any(p.rule_of_thumb for p in self.task.programs)

    @property
    def seconds(self) -> float:
        if self._done_at is not None:
            return self._done_at + FLEET_PROGRAM.seconds_after
        calls = sum(len(path.calls) for each in self.task.programs for path in each.among.distinct)
        return FLEET_PROGRAM.seconds[calls > FLEET_PROGRAM.small_calls]

    def propose(self) -> Iterator[float]:
        situation, findings = self.space.scheduler.situation, self.search.findings
        programs = [each for each in self.task.programs if each.rule_of_thumb]
        is_alone = len(situation.felt.troubles) == 1
        part = FLEET_PROGRAM.share if is_alone else FLEET_PROGRAM.share_among_others
        part = (1 if len(self.search.proposers) == 1 else part) / len(programs)
        for number, program in enumerate(programs):
            for _ in chain(program.improve(partial(self._until, number * part, part)), [None]):
                best = {each: each.best for each in programs}
                self._exhibit("best", best)
                if program.evenly_spread:
                    self._exhibit(program, best | {program: program.evenly_spread})
                bound = program.bound if is_alone else -math.inf
                findings.proof = FleetProof(bound, self.task.programs[0].curve)
                yield 0
        self.search.count()
        self._done_at = self.search.clock.elapsed

    def _until(self, begins: float, part: float, share: float) -> Allotment:
        """Up to this share of its part of the budget. It leaves one evaluation to end with."""
        search, clock, part = self.search, self.search.clock, begins + share * part
        evaluations = min(part * search.quota, search.quota - 1) - search.evaluations
        ends = clock.started + part * clock.seconds
        return Allotment(evaluations, ends, search.count, lambda: clock.is_stopped)

    def _exhibit(self, name: object, chosen: dict[CutProgram, Trips]) -> None:
        """As it is; and with what the best plan so far does about any other trouble."""
        space, search = self.space, self.search
        steps = steps_for(space, chosen)
        draft = draft_of(space, steps, Draft(self.task.by_thumb.draft.terms))
        own = sorted_steps(as_array(steps), space.scheduler.routes.table)
        found = [search.try_steps(own, draft, is_counted=True)[0]]
        if len(space.scheduler.situation.felt.troubles) > 1 or not found[0]:
            known = search.findings.choices.items or [self.task.by_thumb]
            other = min(known, key=lambda each: self.task.scale.balanced(each.merits))
            found += [search.try_draft(with_cuts_of(space, other.draft, draft), is_counted=True)[0]]
        if best := min(
            filter(None, found), key=lambda c: self.task.miss(c.merits) > 0, default=None
        ):
            search.findings.exhibits[name] = best


def steps_for(space: SearchSpace, chosen: dict[CutProgram, Trips]) -> list[StepRow]:
    """Those that stand and those that are locked, with the cuts' trains as chosen."""
    scheduler, train_of = space.scheduler, space.train_of
    settled = {train_of[step.call] for step in space.kept if step.do != ADD}
    pending, own = without(space.standing.pending, space.standing.lapsed), list[StepRow]()
    for program, trips in chosen.items():
        trains = {path.key.trains[0] for path in program.among.distinct} - settled
        lines = {space.index.line[line] for line in program.among.cut.lines}
        pending = [
            step
            for step in pending
            if (
                step.service != EMPTY or step.line not in lines
                if step.do == ADD
                else train_of[step.call] not in trains
            )
        ]
        own += (
            s
            for s in steps_of(scheduler, program.among, trips)
            if s.do == ADD or train_of[s.call] in trains
        )
    steps = space.kept + pending + own
    locked = without((step for step in space.locked.steps if step.do != RETIME), steps)
    return applicable(scheduler, steps + locked)
