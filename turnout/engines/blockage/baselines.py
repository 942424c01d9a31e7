"""What is known of a closure before any search: its limits, its baselines and their scale."""

from dataclasses import replace
from itertools import chain, islice

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.engines.blockage import seeds
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.trials import Trial, Trials
from turnout.engines.offer import Proposal
from turnout.errors import InputError
from turnout.pareto.merits import Scale
from turnout.schedule.orders import as_array
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.scores.operator import LATE, tally
from turnout.scores.scorer import Scorer

_PATTERNS = 24


def proposal_of(trials: Trials, trial: Trial) -> Proposal:
    outcome = trials.outcome(trial)
    decisions = trials.decisions(trial.orders, outcome.tally)
    return Proposal(trial.id, trial.scene.scheduler, outcome.day, decisions, trial.merits)


def trials_for(scorer: Scorer) -> Trials:
    scene = Scene(Scheduler(scorer.situation, scorer.journeys.index))
    return Trials(scene, scorer, _limits(scene))


def scale_of(scorer: Scorer, hold: Trial, by_thumb: Trial) -> Scale:
    scale = Scale.of(scorer.situation.case.settings.recommendation, hold.merits, by_thumb.merits)
    return scale.less(_lost_already(scorer)) if scorer.situation.working else scale


def best_pattern(scorer: Scorer) -> Proposal:
    """The most balanced of the baselines and their likeliest variants: an answer with no search."""
    trials = trials_for(scorer)
    scene, found = trials.scene, [*baselines_of(trials)]
    scale = scale_of(scorer, *found)
    drafts = islice(seeds.variants(scene), _PATTERNS)
    distinct = {
        orders.tobytes(): (draft, orders) for draft in drafts for orders in [scene.orders(draft)]
    }
    found += filter(None, (trials.run("", *each) for each in distinct.values()))
    best = min(
        found, key=lambda trial: (trial.merits.minutes_too_late > 0, scale.balanced(trial.merits))
    )
    return proposal_of(trials, best)


def _lost_already(scorer: Scorer) -> float:
    """What passengers would lose under the orders that stand if the line reopened at once."""
    situation, now = scorer.situation, scorer.situation.start
    closures = tuple(replace(c, end=min(c.end, now)) for c in situation.disruption.closures)
    reopened = replace(situation, disruption=replace(situation.disruption, closures=closures))
    scheduler = Scheduler(reopened, scorer.journeys.index)
    day = scheduler.run(as_array(scheduler.orders(situation.standing)))
    return 0 if day is None else scorer.score(day).passenger_minutes


def _limits(scene: Scene) -> Array:
    """How late each train may be: the setting, or what no order can spare it."""
    railway = scene.index.railway
    _, day = _carrying_on(scene)
    limits = np.full(len(railway.published.services), scene.max_delay)
    np.maximum.at(limits, railway.train_of, scene.options.lateness)
    timing = scene.scheduler.ground.timing
    np.maximum.at(limits, railway.train_of, timing["seen_arrival"] - timing["due_arrival"])
    stranded = scene.scheduler.situation.stranded
    stuck = [*scene.stuck, *(scene.index.train[train] for train, _ in stranded)]
    delays = tally(railway, day, scene.rules.until, LATE).delays
    limits[stuck] = np.maximum(limits[stuck], delays[stuck])
    return limits


def _carrying_on(scene: Scene) -> tuple[Array, Day]:
    """With no new order; or with some, if those that stand leave trains stuck."""
    drafts = (
        chain([seeds.no_decision(scene)], seeds.variants(scene)) if scene.standing.orders else ()
    )
    for orders in chain([as_array(scene.standing.orders)], map(scene.orders, drafts)):
        if (day := scene.scheduler.run(orders)) is not None:
            return orders, day
    raise InputError(STUCK)


def baselines_of(trials: Trials) -> tuple[Trial, Trial]:
    scene = trials.scene
    hold = trials.run("p1", seeds.no_decision(scene), _carrying_on(scene)[0], hurry=False)
    assert hold is not None
    trials.keep(hold)
    draft = seeds.rule_of_thumb(scene)
    by_thumb = draft and trials.run("p2", draft, scene.orders(draft), hurry=False)
    return hold, by_thumb or hold
