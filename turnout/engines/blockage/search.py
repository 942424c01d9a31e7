"""An adaptive search with several aims, which share what they find.

Each aim has a current plan. A step picks an aim, changes its plan with a move or two, and keeps the
result if it is better or not much worse. Moves that have paid for that aim are picked more often.
Nothing depends on the clock or the budget, so a longer search only continues a shorter one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from turnout.engines.blockage import seeds
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.moves import FIRST_WEIGHTS, MOVES
from turnout.engines.blockage.moves.move import Start
from turnout.engines.blockage.task import Findings, Task
from turnout.engines.blockage.trials import Trial
from turnout.model.result import MoveStatistics
from turnout.pareto.merits import Merits

_STALE_STEPS = 5000
"""After this many steps in a row without a new plan, there is taken to be none left."""
_STEPS_PER_ROUND = 400
_HEAT = 0.012
"""At the start of a round, a plan this much worse is taken about once in three times."""
_HOPE = 0.1
_MEMORY = 0.98
_LEAST_WEIGHT = 0.015
_MOST_REMEMBERED = 300_000

Aim = Callable[[Merits], float]


@dataclass
class _Walker:
    aim: Aim
    share: float
    best: Trial
    current: Trial
    steps: int = 0
    weights: list[float] = field(default_factory=lambda: list(FIRST_WEIGHTS.values()))


class Search:
    def __init__(self, task: Task) -> None:
        self.trials = trials = task.trials
        self.findings = Findings(task)
        self.front = self.findings.front
        scale, baselines = task.scale, [task.hold, task.by_thumb]
        seed, ids = task.seed, task.ids
        self.evaluations = 0
        self.tried = [0] * len(MOVES)
        self.improved = [0] * len(MOVES)
        self._scale, self._by_thumb = scale, baselines[-1].merits
        self._dice, self._ids = Random(seed), ids
        self._seeds = seeds.variants(trials.scene)
        self._seated: dict[int, Merits | None] = {}
        self._passed_over: dict[int, Merits] = {}
        self._stale = 0
        shares = {
            scale.balanced: 0.4,
            scale.for_recovery: 0.1,
            self._for_passengers: 0.15,
            self._against_the_rule: 0.15,
        }
        first = baselines[0]
        self._walkers = [
            _Walker(self._kept_in_bounds(a), s, first, first) for a, s in shares.items()
        ]
        self._explorer = _Walker(self._any_weights(), 0.2, first, first)
        self._walkers.append(self._explorer)
        for trial in baselines:
            self.note(trial)

    @property
    def front_size(self) -> int:
        return len(self.front.items)

    @property
    def is_exhausted(self) -> bool:
        return self._stale >= _STALE_STEPS

    def statistics(self) -> dict[str, MoveStatistics]:
        counts = zip(MOVES, self.tried, self.improved, strict=True)
        return {m.__name__: MoveStatistics(tried=t, improved=i) for m, t, i in counts}

    def step(self) -> None:
        """Evaluates one plan at most."""
        self._stale += 1
        if draft := next(self._seeds, None):
            self._try(draft, None)
            return
        walker = self._dice.choices(self._walkers, [each.share for each in self._walkers])[0]
        heat = self._heat(walker)
        moves, draft = self._vary(walker)
        if draft is None:
            return
        before = walker.aim(walker.current.merits)
        trial, is_progress = self._try(draft, walker)
        gain = -math.inf if trial is None else before - walker.aim(trial.merits)
        if trial and gain >= heat * math.log(1 - self._dice.random()):
            walker.current = trial
        for move in moves:
            reward = min(1, 0.2 + gain / _HEAT) if gain > 0 else 0
            walker.weights[move] = max(
                _LEAST_WEIGHT, _MEMORY * walker.weights[move] + (1 - _MEMORY) * reward
            )
            self.tried[move] += 1
            self.improved[move] += is_progress

    def _heat(self, walker: _Walker) -> float:
        """Each round starts from the aim's best plan, and cools."""
        walker.steps += 1
        left = -walker.steps % _STEPS_PER_ROUND / _STEPS_PER_ROUND
        if walker is self._explorer and walker.steps % (_STEPS_PER_ROUND // 8) == 0:
            walker.aim = self._any_weights()
            known = [walker.best, *self.front.items]
            walker.current = walker.best = min(known, key=lambda trial: walker.aim(trial.merits))
        elif left == 0:
            walker.current = walker.best
        return _HEAT * left**2

    def _vary(self, walker: _Walker) -> tuple[list[int], Draft | None]:
        how_many = self._dice.choices((1, 2, 3), (0.65, 0.25, 0.1))[0]
        draft, made = walker.current.draft, []
        for move in self._dice.choices(range(len(MOVES)), walker.weights, k=how_many):
            changed = MOVES[move](Start(self.trials, walker.current, draft, self._dice))
            if changed is not None and changed != draft:
                draft = changed
                made.append(move)
        return made, draft if made else None

    def _try(self, draft: Draft, walker: _Walker | None) -> tuple[Trial | None, bool]:
        """The trial, and whether it has improved an archive."""
        scene = self.trials.scene
        orders = scene.orders(draft)
        key = hash(orders.tobytes())
        if key in self._seated:
            merits = self._seated[key]
            return Trial("", scene, draft, orders, merits) if merits else None, False
        if walker and key in self._passed_over and _is_hopeless(walker, self._passed_over[key]):
            return None, False
        if key not in self._passed_over:
            self._count()
        timed = self.trials.time(orders)
        if timed is None:
            self._seated[key] = None
            return None, False
        if walker and _is_hopeless(walker, timed.merits):
            self._passed_over[key] = timed.merits
            return None, False
        trial = Trial(f"p{next(self._ids)}", scene, draft, orders, self.trials.seat(timed))
        self._seated[key] = trial.merits
        return trial, self.note(trial)

    def _count(self) -> None:
        self.evaluations += 1
        self._stale = 0
        if self.evaluations % _MOST_REMEMBERED == 0:
            self._seated.clear()
            self._passed_over.clear()

    def note(self, trial: Trial) -> bool:
        """Says whether the trial has improved an archive."""
        merits = trial.merits
        for walker in self._walkers:
            if walker.aim(merits) < walker.aim(walker.best.merits):
                walker.best = walker.current = trial
        return self.findings.note(trial)

    def _kept_in_bounds(self, aim: Aim) -> Aim:
        most = self._scale.weights.most_decisions

        def bounded(plan: Merits) -> float:
            too_late = plan.minutes_too_late and 0.3 + plan.minutes_too_late / 300
            too_many = 0 if aim == self._against_the_rule else max(0, plan.decisions - most)
            # Of plans that are as good, the one that changes least.
            return aim(plan) + too_late + 0.03 * too_many + 0.001 * self._change(plan)

        return bounded

    def _change(self, plan: Merits) -> float:
        return plan.deviation / max(self._by_thumb.deviation, 1000)

    def _for_passengers(self, plan: Merits) -> float:
        fastest = self._walkers[1].best.merits.disturbed_minutes
        late = plan.disturbed_minutes - fastest - self._scale.weights.recovery_threshold_minutes
        return self._scale.for_passengers(plan) + max(0, late) / 300

    def _against_the_rule(self, plan: Merits) -> float:
        """Better for passengers than the rule of thumb, with no more deviation."""
        over = self._change(plan) - self._change(self._by_thumb)
        return self._scale.harm(plan._replace(added_cost=0)) + (over > 0) * (0.2 + over)

    def _any_weights(self) -> Aim:
        """A direction along the front. Passengers always count: nobody cancels a day to save."""
        per_change = 10 ** self._dice.uniform(-2.5, 0)
        minutes_per_cost = self._dice.choice((0, 0.1, 0.3, 1, 3, 6))

        def weighted(plan: Merits) -> float:
            minutes = plan.passenger_minutes + minutes_per_cost * plan.cost
            harm = self._scale.harm(plan._replace(passenger_minutes=minutes, added_cost=0))
            return harm + per_change * self._change(plan) + bool(plan.minutes_too_late)

        return weighted


def _is_hopeless(walker: _Walker, unseated: Merits) -> bool:
    """Whether a plan would be worse for the aim even if passengers gained much by it."""
    current = walker.current.merits
    hoped = unseated._replace(passenger_minutes=(1 - _HOPE) * current.passenger_minutes)
    return walker.aim(hoped) > walker.aim(current) + _HEAT
