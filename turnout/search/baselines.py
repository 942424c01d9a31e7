"""What is known of a situation before any search: its limits, its baselines and their scale.

If holding ends in a deadlock, that baseline takes the first pattern of turns that does not, or as a
last resort cancels trains. The baselines keep to bans but not to locks, except that a fleet cut's
rule of thumb keeps both. Neither calls taxis.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from turnout.actions.standing import without
from turnout.arrays.day import BUS, EMPTY, Day
from turnout.compiled import NONE, Array
from turnout.errors import InputError, Problem
from turnout.model.clock import next_minute
from turnout.model.situation import Situation
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.steps import ADD, StepRow, as_array, from_array
from turnout.scores.operator import LATE, tally
from turnout.scores.scorer import Scorer
from turnout.search.carrying_on import cancelled, no_decision
from turnout.search.contingency.following import BASELINE_ID, follow
from turnout.search.draft import Cut, Draft
from turnout.search.evaluation import Candidate, Evaluator, TimedPlan
from turnout.search.merits import Scale
from turnout.search.proposers import patterns
from turnout.search.proposers.fleet_program.cut_program import CutProgram
from turnout.search.proposers.fleet_program.proposer import steps_for
from turnout.search.space import SearchSpace
from turnout.troubles.fleet_cut import is_exceeded
from turnout.troubles.trouble import Trouble

_PATTERNS = 24
_MENDINGS = 8
_Timed = tuple[Draft, Array, Day]


def evaluator_for(scorer: Scorer) -> Evaluator:
    space = SearchSpace(Scheduler(scorer.situation, scorer.journeys.index))
    return Evaluator(space, scorer, _limits(space))


def baselines_of(
    evaluator: Evaluator, programs: Sequence[CutProgram] = ()
) -> tuple[Candidate, Candidate]:
    """`hold`, and the railway's contingency plan or else the rule of thumb."""
    space = evaluator.space
    _require_a_choice(space.scheduler.situation, programs)
    hold = evaluator.run("p1", *carrying_on(space)[:2], hurry=False)
    assert hold is not None
    evaluator.keep(hold)
    chosen = {each: each.rule_of_thumb for each in programs if each.is_new and each.rule_of_thumb}
    draft = patterns.rule_of_thumb(space, steps_for(space, chosen) if chosen else [])
    if draft and space.locked.bans:
        draft = next((own for own, _, _ in _within_the_bans(space, [draft])), None)
    own = follow(space, draft).draft
    by_thumb = own and evaluator.run(BASELINE_ID, own, space.steps(own), hurry=False)
    by_thumb = by_thumb or (draft and evaluator.run("p2", draft, space.steps(draft), hurry=False))
    evaluator.keep(by_thumb or hold)
    return hold, by_thumb or hold


def scale_of(scorer: Scorer, hold: Candidate, by_thumb: Candidate) -> Scale:
    situation, settings = scorer.situation, scorer.situation.case.settings
    weights = settings.recommendation
    if situation.has_only_delays:
        least = {"least_minutes_per_decision": settings.delays.least_minutes_per_decision}
        weights = weights.model_copy(update=least)
    passengers, night = len(scorer.journeys.passengers), settings.passengers.stranded_minutes
    scale = Scale.of(weights, (hold.merits, by_thumb.merits), passengers, night)
    return scale.less(_lost_already(scorer)) if situation.working else scale


def best_pattern(scorer: Scorer, check_time: Callable[[], None]) -> TimedPlan:
    """The most balanced of the baselines and their likeliest variants: an answer with no search."""
    evaluator = evaluator_for(scorer)
    space, found = evaluator.space, [*baselines_of(evaluator)]
    scale = scale_of(scorer, *found)
    drafts = islice(patterns.variants(space), _PATTERNS)
    distinct = {
        steps.tobytes(): (draft, steps) for draft in drafts for steps in [space.steps(draft)]
    }
    for each in distinct.values():
        check_time()
        found += filter(None, [evaluator.run("", *each)])
    best = min(found, key=lambda c: (c.merits.minutes_too_late > 0, scale.balanced(c.merits)))
    return evaluator.timed_plan(best)


def _require_a_choice(situation: Situation, programs: Sequence[CutProgram]) -> None:
    """A cut alone can be put right and reported again. Amid other trouble, any plan is better."""
    is_alone = len(situation.felt.troubles) == 1 and not situation.working
    limits_gaps = situation.case.settings.fleet.longest_gap_minutes
    if is_alone and limits_gaps and any(each.rule_of_thumb is None for each in programs):
        cause = "With that number, no choice of trains keeps the rules."
        raise InputError(Problem(f"{cause} Raise it, or fleet.longest_gap_minutes.", field="fleet"))


def _lost_already(scorer: Scorer) -> float:
    """What passengers would lose under the orders that stand, if all trouble ended at once."""
    situation, now = scorer.situation, scorer.situation.start
    felt, case = situation.felt, situation.case
    over: list[Trouble] = [replace(each, end=min(each.end, now)) for each in felt.restrictions]
    over += (replace(d, seconds=min(d.seconds, max(0, now - d.begins(case)))) for d in felt.delays)
    scheduler = Scheduler(
        replace(situation, disruption=felt.with_troubles(over)), scorer.journeys.index
    )
    day = scheduler.run(as_array(scheduler.steps(situation.in_force)))
    return 0 if day is None else scorer.score(day).passenger_minutes


def _limits(space: SearchSpace) -> Array:
    """How late each train may be: the setting, or what no order can spare it."""
    railway, timing = space.index.railway, space.scheduler.arrays.timing
    limits = np.full(len(railway.published.services), space.max_delay)
    np.maximum.at(limits, railway.train_of, space.options.lateness)
    np.maximum.at(limits, railway.train_of, timing["seen_arrival"] - timing["due_arrival"])
    stranded = space.scheduler.situation.stranded
    stuck = [*space.stuck, *(space.index.train[train] for train, _ in stranded)]
    delays = tally(railway, carrying_on(space)[2], space.rules.until, LATE).delays
    limits[stuck] = np.maximum(limits[stuck], delays[stuck])
    joined = np.flatnonzero(railway.twins != NONE)
    np.maximum.at(limits, railway.train_of[joined], limits[railway.train_of[railway.twins[joined]]])
    return limits


def carrying_on(space: SearchSpace) -> _Timed:
    """With no new order; or with some, if those that stand break a cut or leave trains stuck.

    A cut's trains then run first come, first served.
    """
    unaided, standing = no_decision(space), as_array(space.standing.in_force)
    cleared = unaided.plus(*_ways_out(space))

    def drafts() -> Iterator[Draft]:
        yield from (unaided, cleared)
        yield from _ever_fewer(space, unaided, cut_trains_only=True)
        yield from patterns.variants(space)
        yield from _ever_fewer(space, cleared, cut_trains_only=False)

    # Left to the scheduler, a cut's trains would all wait for its few units, hours late.
    is_cut = any(
        is_exceeded(each, space.scheduler.situation)
        for each in space.scheduler.situation.allowances
    )
    as_ordered = [] if is_cut else list(_timed(space, [(unaided, standing)]))
    allowed = (each for each in as_ordered if not space.ends_to_avoid_standing(each[2]))
    within = _within_the_bans(space, drafts()) if space.locked.bans else ()
    anyhow = _timed(space, ((draft, space.steps(draft)) for draft in drafts()))
    withdrawn = _timed(space, [(Draft(unaided.terms), as_array(space.kept))])
    if found := next(chain(allowed, within, as_ordered, anyhow, withdrawn), None):
        return found
    raise InputError(STUCK)


def _timed(space: SearchSpace, ways: Iterable[tuple[Draft, Array]]) -> Iterator[_Timed]:
    for draft, steps in ways:
        if (day := space.scheduler.run(steps)) is not None:
            yield draft, steps, day


def _within_the_bans(space: SearchSpace, drafts: Iterable[Draft]) -> Iterator[_Timed]:
    """Each as it is, or mended: trains end short of where they may not stand, or are not cut."""
    for draft in drafts:
        for _ in range(_MENDINGS):
            steps = space.steps(draft)
            if banned := space.locked.banned(from_array(steps)):
                calls = (call for step in banned for call in (step.call, step.unit) if call != NONE)
                trains = {space.train_of[call] for call in calls}
                cuts = frozenset(c for c in draft.cuts if space.train_of[c.end] not in trains)
                mended = replace(draft, cuts=cuts, steps=tuple(without(draft.steps, banned)))
            elif (day := space.scheduler.run(steps)) is None:
                break
            elif ends := space.ends_to_avoid_standing(day):
                last = (space.index.first_call[space.train_of[end] + 1] - 1 for end in ends)
                mended = replace(draft, cuts=draft.cuts.union(map(Cut, ends, last)))
            else:
                yield draft, steps, day
                break
            if mended == draft:
                break
            draft = mended


def _ways_out(space: SearchSpace) -> Iterator[StepRow]:
    """The unit of an added train goes back, if nothing is left to take it from its platform."""
    routes, earliest = space.scheduler.routes, next_minute(space.rules.first_new_departure)
    for step in space.standing.in_force:
        way = routes.stations[step.route] if step.do == ADD and step.service != BUS else ()
        if way and space.index.case.network.berths[way[-1]].trains:
            back = routes.number(way[::-1])
            yield StepRow(
                ADD, time=max(earliest, step.time), route=back, service=EMPTY, line=step.line
            )


def _ever_fewer(space: SearchSpace, draft: Draft, *, cut_trains_only: bool) -> Iterator[Draft]:
    """With the last of the cuts' trains cancelled, then the one before it too, and so on.

    Or, as the last resort against a deadlock, the first of all trains, twice as many each time.
    """
    index, allowances = space.index, space.scheduler.situation.allowances
    trains = sorted(space.trains, key=lambda train: index.case.trains[train].departure)
    batches = [trains[: 2**power] for power in range(len(trains).bit_length() + 1)]
    if cut_trains_only:
        own = {index.train[train] for each in allowances for train in each.direction_of}
        batches = [[t] for t in sorted(own, key=lambda t: (-index.case.trains[t].departure, t))]
    for batch in batches:
        draft = cancelled(space, draft, batch)
        yield draft
