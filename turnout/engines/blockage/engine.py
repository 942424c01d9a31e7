"""The searches of one solve, and the plans that they offer."""

from itertools import count

import numpy as np

from turnout.compiled import Array
from turnout.engines.blockage import seeds
from turnout.engines.blockage.moves import MOVES
from turnout.engines.blockage.pruning import prune
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.search import Search
from turnout.engines.blockage.trials import Trial, Trials
from turnout.engines.offer import Offer, Proposal
from turnout.errors import InputError
from turnout.model.plan import Plan
from turnout.model.result import MoveStatistics
from turnout.pareto.archive import Archive, spread
from turnout.pareto.merits import Scale
from turnout.pareto.recommend import best_for_each
from turnout.passengers.sampling import sample_for
from turnout.schedule.orders import as_array
from turnout.schedule.scheduler import Scheduler
from turnout.scores.operator import LATE, tally
from turnout.scores.scorer import Scorer

_AGAINST_THE_RULE = 2
"""More than one is kept, as a sample may be wrong about which is best."""
_AS_LATE = 1.5
"""Where no plan keeps the limit on delays, those that exceed it by this much more compete too."""


class Engine:
    def __init__(self, exact: Scorer, seed: int, searches: int) -> None:
        """`exact` scores in full, which the search does only where demand is small."""
        situation, journeys = exact.situation, exact.journeys
        sample = sample_for(situation, journeys)
        scorer = exact if sample is journeys else Scorer(situation, sample)
        # A scheduler numbers routes as it meets them, so each thread has its own.
        scenes = [Scene(Scheduler(situation, journeys.index)) for _ in range(searches)]
        limits = _limits(scenes[0])
        self._trials = {scene: Trials(scene, scorer, limits) for scene in scenes}
        baselines = [_baselines(trials) for trials in self._trials.values()]
        self._hold, self._by_thumb = baselines[0]
        in_full = (
            plan.merits._replace(passenger_minutes=exact.score(plan.day).passenger_minutes)
            for plan in self.baselines()
        )
        self._scale = Scale.of(situation.case.settings.recommendation, *in_full)
        self.searches = [
            Search(self._trials[scene], self._scale, own, f"{seed}/{n}", count(3 + n, searches))
            for n, (scene, own) in enumerate(zip(scenes, baselines, strict=True))
        ]
        self._pruned: dict[tuple[str, str], Trial] = {}

    @property
    def has_work(self) -> bool:
        """False if the closures touch no train."""
        return self._hold.merits.deviation > 0 or self._hold.merits.recovery_minutes > 0

    def statistics(self) -> dict[str, MoveStatistics]:
        return {
            move.__name__: MoveStatistics(
                tried=sum(search.tried[number] for search in self.searches),
                improved=sum(search.improved[number] for search in self.searches),
            )
            for number, move in enumerate(MOVES)
        }

    def take_up(self, plans: dict[str, Plan]) -> None:
        """Adds plans that another solve of this situation has found, under these ids."""
        search = self.searches[0]
        scene = search.trials.scene
        for plan_id, plan in plans.items():
            orders = as_array(scene.scheduler.orders(plan.actions))
            if trial := search.trials.run(plan_id, self._hold.draft, orders, hurry=False):
                search.note(trial)

    def offer(self, most: int) -> Offer:
        """What has been found, with `most` plans of the front. It does not sway the search."""
        found = [trial for search in self.searches for trial in search.front.items]
        choices = [trial for search in self.searches for trial in search.choices.items]
        if not found:
            bests = [trial for search in self.searches for trial in search.bests]
            least = min(trial.merits.minutes_too_late for trial in bests)
            found = choices = [t for t in bests if t.merits.minutes_too_late <= _AS_LATE * least]
        front = Archive(lambda trial: trial.merits.objectives, found).items
        as_still = [t for t in front if t.merits.deviation <= self._by_thumb.merits.deviation]
        kept = sorted(as_still, key=lambda trial: trial.merits.objectives)[:_AGAINST_THE_RULE]
        kept += [front[n] for n in spread([trial.merits.objectives for trial in front], most)]
        return Offer(
            *self.baselines(),
            map(self._proposal, list(dict.fromkeys(kept))[:most]),
            [self._proposal(trial) for trial in self._shortlist(choices)],
            self._scale,
        )

    def baselines(self) -> tuple[Proposal, Proposal]:
        """`hold` and the rule of thumb."""
        return self._proposal(self._hold), self._proposal(self._by_thumb)

    def _shortlist(self, choices: list[Trial]) -> list[Trial]:
        scale = self._scale
        shortlist: dict[int, Trial] = {}
        best = best_for_each([trial.merits for trial in choices], scale)
        aims = {"b": scale.balanced, "s": scale.for_recovery, "p": scale.for_passengers}
        for number, (suffix, aim) in zip(best.values(), aims.items(), strict=True):
            if number in shortlist:
                continue
            trial = choices[number]
            if (trial.id, suffix) not in self._pruned:
                self._pruned[trial.id, suffix] = prune(
                    self._trials[trial.scene], trial, aim, suffix
                )
            shortlist[number] = self._pruned[trial.id, suffix]
        return list(shortlist.values())

    def _proposal(self, trial: Trial) -> Proposal:
        trials = self._trials[trial.scene]
        day, counted, _ = trials.outcome(trial)
        decisions = trials.decisions(trial.orders, counted)
        return Proposal(trial.id, trial.scene.scheduler, day, decisions, trial.merits)


def _limits(scene: Scene) -> Array:
    """How late each train may be: the setting, or what no order can spare it."""
    railway = scene.index.railway
    day = scene.scheduler.run(as_array(scene.kept))
    if day is None:
        raise InputError("No timetable was found in which every train gets through.")
    limits = np.full(len(railway.published.services), scene.max_delay)
    np.maximum.at(limits, railway.train_of, scene.options.lateness)
    stuck = list(scene.stuck)
    delays = tally(railway, day, scene.rules.until, LATE).delays
    limits[stuck] = np.maximum(limits[stuck], delays[stuck])
    return limits


def _baselines(trials: Trials) -> list[Trial]:
    scene = trials.scene
    hold = trials.run("p1", seeds.no_decision(scene), as_array(scene.kept), hurry=False)
    assert hold is not None
    draft = seeds.rule_of_thumb(scene)
    by_thumb = draft and trials.run("p2", draft, scene.orders(draft), hurry=False)
    return [hold, by_thumb or hold]
