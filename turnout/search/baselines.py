"""What is known of a closure before any search: its limits, its baselines and their scale."""

from dataclasses import replace
from itertools import chain, islice

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.engines.offer import Proposal
from turnout.errors import InputError
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.steps import as_array
from turnout.scores.operator import LATE, tally
from turnout.scores.scorer import Scorer
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.merits import Scale
from turnout.search.proposers import patterns as seeds
from turnout.search.space import SearchSpace

_PATTERNS = 24


def proposal_of(evaluator: Evaluator, candidate: Candidate) -> Proposal:
    outcome = evaluator.outcome(candidate)
    decisions = evaluator.decisions(candidate.steps, outcome.tally)
    return Proposal(
        candidate.id, candidate.space.scheduler, outcome.day, decisions, candidate.merits
    )


def evaluator_for(scorer: Scorer) -> Evaluator:
    space = SearchSpace(Scheduler(scorer.situation, scorer.journeys.index))
    return Evaluator(space, scorer, _limits(space))


def scale_of(scorer: Scorer, hold: Candidate, by_thumb: Candidate) -> Scale:
    scale = Scale.of(scorer.situation.case.settings.recommendation, hold.merits, by_thumb.merits)
    return scale.less(_lost_already(scorer)) if scorer.situation.working else scale


def best_pattern(scorer: Scorer) -> Proposal:
    """The most balanced of the baselines and their likeliest variants: an answer with no search."""
    evaluator = evaluator_for(scorer)
    space, found = evaluator.space, [*baselines_of(evaluator)]
    scale = scale_of(scorer, *found)
    drafts = islice(seeds.variants(space), _PATTERNS)
    distinct = {
        steps.tobytes(): (draft, steps) for draft in drafts for steps in [space.steps(draft)]
    }
    found += filter(None, (evaluator.run("", *each) for each in distinct.values()))
    best = min(
        found,
        key=lambda candidate: (
            candidate.merits.minutes_too_late > 0,
            scale.balanced(candidate.merits),
        ),
    )
    return proposal_of(evaluator, best)


def _lost_already(scorer: Scorer) -> float:
    """What passengers would lose under the orders that stand if the line reopened at once."""
    situation, now = scorer.situation, scorer.situation.start
    restrictions = tuple(replace(c, end=min(c.end, now)) for c in situation.disruption.restrictions)
    reopened = replace(
        situation,
        disruption=situation.disruption.with_troubles(
            [*restrictions, *situation.disruption.delays]
        ),
    )
    scheduler = Scheduler(reopened, scorer.journeys.index)
    day = scheduler.run(as_array(scheduler.steps(situation.standing)))
    return 0 if day is None else scorer.score(day).passenger_minutes


def _limits(space: SearchSpace) -> Array:
    """How late each train may be: the setting, or what no order can spare it."""
    railway = space.index.railway
    _, day = _carrying_on(space)
    limits = np.full(len(railway.published.services), space.max_delay)
    np.maximum.at(limits, railway.train_of, space.options.lateness)
    timing = space.scheduler.arrays.timing
    np.maximum.at(limits, railway.train_of, timing["seen_arrival"] - timing["due_arrival"])
    stranded = space.scheduler.situation.stranded
    stuck = [*space.stuck, *(space.index.train[train] for train, _ in stranded)]
    delays = tally(railway, day, space.rules.until, LATE).delays
    limits[stuck] = np.maximum(limits[stuck], delays[stuck])
    return limits


def _carrying_on(space: SearchSpace) -> tuple[Array, Day]:
    """With no new order; or with some, if those that stand leave trains stuck."""
    drafts = (
        chain([seeds.no_decision(space)], seeds.variants(space)) if space.standing.steps else ()
    )
    for steps in chain([as_array(space.standing.steps)], map(space.steps, drafts)):
        if (day := space.scheduler.run(steps)) is not None:
            return steps, day
    raise InputError(STUCK)


def baselines_of(evaluator: Evaluator) -> tuple[Candidate, Candidate]:
    space = evaluator.space
    hold = evaluator.run("p1", seeds.no_decision(space), _carrying_on(space)[0], hurry=False)
    assert hold is not None
    evaluator.keep(hold)
    draft = seeds.rule_of_thumb(space)
    by_thumb = draft and evaluator.run("p2", draft, space.steps(draft), hurry=False)
    return hold, by_thumb or hold
