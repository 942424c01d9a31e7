"""A random shift in a control room: trouble comes, is solved, changed by hand and adopted."""

from dataclasses import replace
from random import Random
from typing import get_args

from pydantic import TypeAdapter

from tests.random_cases import random_case, random_restriction, with_joins
from tests.replanning.working_plans import history
from turnout.editing.editor import PlanEditor
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.change import Addition, Change
from turnout.model.locks import Locks
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.runs import NEW, runs_of_one
from turnout.model.situation import Working
from turnout.prepared import journeys_of
from turnout.replanning import present
from turnout.schedule.scheduler import Scheduler
from turnout.solve import solve
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.restriction import Restriction

_OPENS, _CLOSES = 6 * 3600, 8 * 3600
_CHANGE = TypeAdapter(Change)
_BY_HAND = {do for own in get_args(Addition) for do in get_args(own.model_fields["do"].annotation)}


class Shift:
    def __init__(self, seed):
        self.dice = Random(seed)
        case = random_case(seed, passengers=40)
        self.case = with_joins(case, seed) if self.dice.random() < 0.4 else case
        self.now = _OPENS + self.dice.randrange(600, 2400, 30)
        self.troubles, self.working = [], None
        self.log = []
        """What has happened, to show if the test fails."""

    def play(self, rounds):
        for _ in range(rounds):
            for _ in range(self.dice.choice([1, 1, 2, 0 if self.troubles else 1])):
                self.report()
            situation, result = self.solve()
            baselines = filter(None, (result.hold, result.rule_of_thumb))
            plan = self.dice.choice([*result.plans, *baselines])
            for _ in range(self.dice.choice([0, 0, 1, 3])):
                plan = self.change(situation, plan)
            if plan.locks and self.dice.random() < 0.5:
                on = replace(situation, locks=plan.locks, own_plan=plan.actions)
                plan = self.dice.choice(self.soundly(on).plans)
            if self.dice.random() < 0.9:
                self.log.append(("adopt", plan.id, [action.text for action in plan.actions]))
                since = situation.working.since if situation.working else situation.start
                self.working = Working(plan, since)
            self.now += self.dice.choice([0, 60, 300, 480, 900, 1500])

    def report(self):
        dice, start = self.dice, self.now + self.dice.choice([0, 0, 0, 600, 1800])
        kind = dice.choice(["track"] * 3 + ["delay"] * 3 + ["cut", "cut", "failure", "end"])
        if kind == "end":
            self.troubles = [self._with_another_end(each) for each in self.troubles]
        elif kind == "track":
            self.troubles.append(random_restriction(dice, self.case, start, self.now))
        else:
            self.troubles += filter(None, [getattr(self, f"_{kind}")(start)])

    def solve(self):
        dice, live = self.dice, {}
        if dice.random() < 0.2:
            live["late"] = list(filter(None, [self._delay(self.now)]))
            to_come = [t.id for t in self.case.trains if t.departure > self.now and not t.fixed]
            live["cancelled"] = dice.sample(to_come, min(len(to_come), dice.randint(0, 1)))
        self.log.append(("solve", self.now, self.troubles.copy(), live))
        disruption = Disruption.of(*self.troubles, now=self.now)
        situation = present(self.case, disruption, working=self.working, **live)
        if self.working:
            situation = replace(situation, locks=Locks(bans=self.working.plan.locks.bans))
        self.troubles = list(dict.fromkeys(situation.disruption.troubles))
        return situation, self.soundly(situation)

    def soundly(self, situation):
        """Every plan keeps the rules and the past, and follows from its actions."""
        result = solve(situation, Budget(evaluations=40, seed=self.dice.randrange(1000)))
        scheduler = Scheduler(situation, journeys_of(self.case).index)
        assert 1 <= len(result.recommended) <= 3
        for plan in filter(None, (*result.plans[:6], result.hold, result.rule_of_thumb)):
            evaluation = evaluate(situation, plan)
            assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
            assert scheduler.schedule(plan.actions).services == plan.services
            if situation.working:
                before = history(self.case, situation.working.plan, self.now)
                assert history(self.case, plan, self.now) == before
        return result

    def change(self, situation, plan):
        """A change may be refused, or break a rule. It is then undone."""
        change = self._any_change(plan)
        self.log.append(("change", change))
        editor = PlanEditor(situation)
        try:
            new = editor.change(plan, change)
        except InputError:
            return plan
        if new.actions:
            assert editor.leave_out(new, self.dice.choice(new.actions).id).text
        return plan if new.violations else new

    def _any_change(self, plan):
        dice, codes = self.dice, sorted(self.case.network.station)
        train = dice.choice(
            [t for t in self.case.trains if t.arrival > self.now] or self.case.trains
        )
        call = {"train": train.id, "call": dice.randrange(len(train.calls))}
        way = dict(zip(("origin", "destination"), dice.sample(codes, 2), strict=True))
        way["first"] = self.now + dice.choice([300, 1800, 2400])
        fields = {
            **dict.fromkeys(("turn", "start", "skip", "stop"), call),
            **dict.fromkeys(("extra", "empty", "bus"), way),
            "cancel": {"train": train.id},
            "hold": call | {"minutes": dice.randint(1, 15)},
            "divert": call | {"rejoin": call["call"] + dice.randint(1, 2)},
            "retime": {"train": train.id, "minutes": dice.randint(-5, 10)},
        }
        assert set(fields) == _BY_HAND, "Every order that a dispatcher can give is to be drawn."
        if plan.actions and dice.random() < 0.4:
            fields = dict.fromkeys(("forbid", "lock"), {"action": dice.choice(plan.actions).id})  # noqa: RUF024
        do = dice.choice(sorted(fields))
        return _CHANGE.validate_python({"do": do, **fields[do]})

    def _runs(self):
        """The published ones that the working plan makes."""
        day = movements(self.case, self.working.plan if self.working else Plan())
        return [run for movement in day for run in runs_of_one(movement) if run.position != NEW]

    def _delay(self, start):
        near = [run for run in self._runs() if start - 300 <= run.departure < start + 900]
        if not near:
            return None
        run = self.dice.choice(near)
        late = run.departure - self.case.train[run.train].calls[run.position].departure
        return Delay(run.train, run.position, max(0, late) + 60 * self.dice.choice([3, 8, 15, 50]))

    def _failure(self, _):
        known = {each.train for each in self.troubles if isinstance(each, Failure | Delay)}
        runs = [r for r in self._runs() if r.departure < self.now <= r.arrival]
        if not (runs := [run for run in runs if run.train not in known]):
            return None
        run, end = self.dice.choice(runs), self.now + 60 * self.dice.randint(10, 40)
        stations = run.way[self.dice.randrange(2) :]
        return Failure(stations, self.now, end, train=run.train, position=run.position + 1)

    def _cut(self, start):
        line = self.dice.choice([train.line for train in self.case.trains if not train.fixed])
        number = {self.dice.choice(["keep", "units"]): self.dice.randint(1, 3)}
        cut = FleetCut((line,), self.dice.choice([start, _OPENS]), _CLOSES, **number)
        return cut if cut.trains(self.case) else None

    def _with_another_end(self, trouble):
        if not isinstance(trouble, Restriction) or not trouble.start < self.now < trouble.end:
            return trouble
        return replace(trouble, end=self.dice.choice([self.now, trouble.end + 900]))
