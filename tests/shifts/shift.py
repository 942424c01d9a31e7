"""A random shift in a control room: trouble comes, is solved, changed by hand and adopted."""

from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import get_args

from pydantic import TypeAdapter

from tests.random_cases import random_case, random_partial_trouble, random_restriction, with_joins
from tests.random_terminals import OTHER_TERMINAL, with_other_terminal
from tests.replanning.working_plans import history, steps_of
from tests.shifts.edits import edited
from turnout.actions.locks import Locked
from turnout.editing.editor import PlanEditor
from turnout.editing.retiming import retimed
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.formats.edits import Edits
from turnout.formats.edits.duties import edited_duties
from turnout.formats.edits.rotations import edited_rotations
from turnout.model.budget import Budget
from turnout.model.change import Addition, Change
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.rolling_stock import coupled
from turnout.model.runs import NEW, runs_of_one
from turnout.model.situation import Working
from turnout.prepared import journeys_of
from turnout.replanning import Refusal, moved_to, present, refusal_of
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
    def __init__(self, seed, eventful=False, partial=False, has_terminal=False):
        """An `eventful` one also has late reports, edits, refusals, skips and stale plans. With
        `partial`, half of the trouble is of those kinds. With `has_terminal`, it begins with a
        terminal cut off, near which there is another."""
        self.partial = partial
        self.dice, self.news, self.eventful = Random(seed), Random(-seed - 1), eventful
        case = random_case(seed, passengers=40)
        self.case = with_joins(case, seed) if self.dice.random() < 0.4 else case
        self.now = _OPENS + self.dice.randrange(600, 2400, 30)
        self.troubles, self.working, self.refusals = [], None, []
        self.has_terminal = has_terminal
        if has_terminal:
            self.case, closure = with_other_terminal(self.case, seed, self.now)
            self.troubles.append(closure)
        self.log = []
        """What has happened, to show if the test fails."""

    def play(self, rounds):
        for _ in range(rounds):
            for _ in range(self.dice.choice([1, 1, 2, 0 if self.troubles else 1])):
                self.report()
            if self.news.random() < self.eventful / 3:
                self.edit()
            situation = self.present(self.live_data())
            result = self.soundly(situation)
            baselines = filter(None, (result.hold, result.rule_of_thumb))
            plan = self.dice.choice([*result.plans, *baselines])
            for _ in range(self.dice.choice([0, 0, 1, 3])):
                plan = self.change(situation, plan)
            if plan.locks and self.dice.random() < 0.5:
                on = replace(situation, locks=plan.locks, own_plan=plan.actions)
                plan = self.dice.choice(self.soundly(on).plans)
            if self.news.random() < self.eventful / 3:
                situation, plan = self.retime(situation, plan)
            if self.dice.random() < 0.9:
                self.log.append(("adopt", plan.id, [action.text for action in plan.actions]))
                since = situation.working.since if situation.working else situation.start
                self.working = Working(plan, since)
                if self.news.random() < self.eventful / 2:
                    self.refuse(situation, plan)
            self.now += self.dice.choice([0, 60, 300, 480, 900, 1500])

    def report(self):
        dice, start = self.dice, self.now + self.dice.choice([0, 0, 0, 600, 1800])
        kind = dice.choice(["track"] * 3 + ["delay"] * 3 + ["cut", "cut", "failure", "end"])
        if self.news.random() < self.eventful / 2:
            start = self.now - self.news.choice([120, 600, 1200])
        if self.partial and dice.random() < 0.5:
            self._report_partial(random_partial_trouble(dice, self.case, start))
        elif kind == "end":
            self.troubles = [self._with_another_end(each) for each in self.troubles]
        elif kind == "track":
            self.troubles.append(random_restriction(dice, self.case, start, self.now))
        else:
            self.troubles += filter(None, [getattr(self, f"_{kind}")(start)])

    def _report_partial(self, new):
        """A train's later cancellation replaces its earlier. None fails twice."""
        train = getattr(new, "train", None)
        same = [t for t in self.troubles if train and type(t) is type(new) and t.train == train]
        if not (same and isinstance(new, Failure)):
            self.troubles = [*(each for each in self.troubles if each not in same), new]

    def edit(self):
        before, (what, self.case) = self.case, edited(self.news, self.case, self.troubles)
        self.case = edited_rotations(before, Edits(), replace(self.case, rotations=()))[0]
        self.case = edited_duties(before, (), self.case)[0]
        self.log.append(("edit", what))
        if self.working:
            self.working = replace(
                self.working, plan=moved_to(self.working.plan, before, self.case)
            )

    def refuse(self, situation, plan):
        if orders := [*plan.actions, *plan.waits]:
            order, altogether = self.news.choice(orders), self.news.random() < 0.3
            self.log.append(("refuse", order.text, altogether))
            with suppress(InputError):
                stored = refusal_of(situation, plan, order, altogether).model_dump_json()
                self.refusals.append(Refusal.model_validate_json(stored))

    def retime(self, then, plan):
        self.now += self.news.choice([0, 120, 600])
        self.log.append(("retime", plan.id, [action.text for action in plan.actions]))
        if self.news.random() < 0.3:
            self.edit()
        situation = self.present({})
        own_plan, locks = retimed(plan, then, situation)
        situation = replace(situation, own_plan=own_plan, locks=locks)
        result = self.soundly(situation)
        first = result.plan(result.recommended[0].plan)
        assert not locks.is_chosen or steps_of(first.actions) == steps_of(own_plan)
        return situation, first

    def live_data(self):
        dice, live = self.dice, {}
        if dice.random() < 0.2:
            live["late"] = list(filter(None, [self._delay(self.now)]))
            to_come = [t.id for t in self.case.trains if t.departure > self.now and not t.fixed]
            live["cancelled"] = dice.sample(to_come, min(len(to_come), dice.randint(0, 1)))
        near = [t for t in self.case.trains if t.departure - 1200 < self.now < t.arrival]
        if near and self.news.random() < self.eventful / 3:
            train = self.news.choice(near)
            positions, cut = range(len(train.calls)), self.news.randrange(1, len(train.calls))
            live["skipped"] = {
                train.id: self.news.choice([positions[:cut], positions[cut:], [cut]])
            }
        if self.news.random() < self.eventful / 3:
            runs = sorted(run for run in self._runs() if run.departure < self.now)
            live["left"] = {run.train: run.position for run in runs if self.news.random() < 0.2}
        return live

    def present(self, live):
        self.log.append(("solve", self.now, self.troubles.copy(), live))
        disruption = Disruption.of(*self.troubles, now=self.now)
        situation = present(
            self.case, disruption, working=self.working, refusals=self.refusals, **live
        )
        self.troubles = list(dict.fromkeys(situation.disruption.troubles))
        return situation

    def soundly(self, situation):
        """Every plan keeps the rules and the past, and follows from its actions."""
        result = solve(situation, Budget(evaluations=40, seed=self.dice.randrange(1000)))
        scheduler = Scheduler(situation, journeys_of(self.case).index)
        assert 1 <= len(result.recommended) <= 3
        for plan in filter(None, (*result.plans[:6], result.hold, result.rule_of_thumb)):
            evaluation = evaluate(situation, plan)
            assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
            if not self.case.duties:  # whose trains wait for their crews without an order
                assert scheduler.schedule(plan.actions).services == plan.services
            if situation.working:
                before = history(self.case, situation.working.plan, self.now)
                assert history(self.case, plan, self.now) == before
            # A search that goes on from a forbidden order still shows what carrying on would be.
            if situation.own_plan is None and Locked(scheduler).banned(
                scheduler.steps(plan.actions)
            ):
                assert situation.disruption.cuts, "Only a fleet cut can leave no way round a ban."
                assert "ban" in {finding.rule for finding in plan.warnings}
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
            **{do: {"train": train.id} for do in ("cancel", "shorten")},
            "hold": call | {"minutes": dice.randint(1, 15)},
            "divert": call | {"rejoin": call["call"] + dice.randint(1, 2)},
            "retime": {"train": train.id, "minutes": dice.randint(-5, 10)},
        }
        if self.has_terminal and dice.random() < 0.5:
            return _CHANGE.validate_python({"do": "divert", **self._elsewhere(train)})
        assert set(fields) == _BY_HAND, "Every order that a dispatcher can give is to be drawn."
        if not coupled(self.case):
            del fields["shorten"]
        if plan.actions and dice.random() < 0.4:
            fields = dict.fromkeys(("forbid", "lock"), {"action": dice.choice(plan.actions).id})  # noqa: RUF024
        do = dice.choice(sorted(fields))
        return _CHANGE.validate_python({"do": do, **fields[do]})

    def _elsewhere(self, train):
        """To or from the other terminal, mostly at the junction."""
        network, codes = self.case.network, [call.station for call in train.calls]
        is_junction = [not set(network.neighbours[code]) <= set(codes) for code in codes]
        call = self.dice.choices(range(len(codes)), [1 + 9 * each for each in is_junction])[0]
        if call and self.dice.random() < 0.5:
            return {"train": train.id, "origin": OTHER_TERMINAL, "rejoin": call}
        return {"train": train.id, "call": call, "destination": OTHER_TERMINAL}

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
        known = {each.train for each in self.troubles if hasattr(each, "train")}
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
        if self.eventful and isinstance(trouble, Restriction) and trouble.end <= self.now:
            return replace(trouble, end=self.now + 600)
        if not isinstance(trouble, Restriction) or not trouble.start < self.now < trouble.end:
            return trouble
        return replace(trouble, end=self.dice.choice([self.now, trouble.end + 900]))
