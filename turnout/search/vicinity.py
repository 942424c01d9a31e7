"""The part of a large network that a closure reaches, as a case of its own to search on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.rotation import on_only
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys
from turnout.resources.clearance import with_types_named
from turnout.schedule.steps import Routes
from turnout.scores.operator import LATE
from turnout.scores.scorer import Scorer
from turnout.search.evaluation import Outcome
from turnout.search.other_terminals import terminals_for
from turnout.search.space import SearchSpace
from turnout.tuning import SHRINKING


class Vicinity:
    """It has the whole network's stations and sections, but only some of its lines."""

    def __init__(self, situation: Situation, whole: Journeys, trains: Array) -> None:
        """`trains` says which are kept."""
        self._calls = np.flatnonzero(trains[whole.index.railway.train_of])
        case = _with_only(situation.case, trains)
        observed = tuple(seen for seen in situation.observed if seen.train in case.train)
        self.situation = replace(situation, case=case, disruption=situation.felt, observed=observed)
        index = Index(self.situation.case)
        self._lines = np.array([whole.index.line[line] for line in index.line])
        self.journeys = Journeys.of_these(index, _passengers_of(whole, trains))

    @classmethod
    def of(
        cls, space: SearchSpace, scorer: Scorer, hold: Outcome, by_thumb: Outcome
    ) -> Self | None:
        """Lines that meet a closure, have orders, or that the baselines delay, fill or empty."""
        situation, railway = scorer.situation, space.index.railway
        # The flows and the fleet program read the demand table, which a vicinity does not have.
        # And a crew that is missing may be missed on any line.
        felt = situation.felt
        if situation.has_only_delays or felt.cuts or felt.of_crews or scorer.model == "flows":
            return None
        line_of = railway.published.services["line"]
        steps = [*space.standing.steps, *space.locked.steps, *space.own_steps]
        trains = [space.index.train[name] for name in _named(situation)] + [*space.stuck]
        trains += [crossing.train for crossing in space.crossings]
        trains += [space.train_of[c] for step in steps for c in (step.call, step.unit) if c != NONE]
        trains += np.flatnonzero(by_thumb.tally.delays > LATE).tolist()
        is_joined = np.isin(railway.train_of, trains) & (railway.twins != NONE)
        trains += railway.train_of[railway.twins[is_joined]].tolist()
        lines = {*line_of[trains].tolist(), *(step.line for step in steps if step.line != NONE)}
        sizes = np.bincount(line_of[railway.train_of])
        most = SHRINKING.most_of_the_calls * sizes.sum()
        if not lines or sizes.sum() <= SHRINKING.fewest_calls or sizes[list(lines)].sum() > most:
            return None
        # Trains that are sent to another terminal share its platforms and its units.
        for code in terminals_for(space, space.hit):
            is_there = railway.published.calls["station"] == space.index.station[code]
            with_its_own = lines.union(line_of[railway.train_of[is_there]].tolist())
            lines = with_its_own if sizes[list(with_its_own)].sum() <= most else lines
        usual = scorer.journeys.loads
        change = sum(np.abs(_loads(each, len(usual)) - usual) for each in (hold, by_thumb))
        change *= railway.published.calls["departure"] >= (situation.now or 0)
        by_line = np.bincount(line_of[railway.train_of], change)
        for line in np.argsort(-by_line, kind="stable").tolist():
            if by_line[list(lines)].sum() < SHRINKING.of_the_change * by_line.sum():
                lines.add(line)
        if sizes[list(lines)].sum() > most:
            return None
        return cls(situation, scorer.journeys, np.isin(line_of, list(lines)))

    def part_of(self, plan: Plan) -> Plan:
        """Without the trains elsewhere that it delays."""
        own = self.situation.case.train
        services = tuple(s for s in plan.services if s.train is None or s.train in own)
        return Plan(actions=plan.actions, cancelled=plan.cancelled, services=services)

    def in_whole(self, steps: Array, routes: Routes, whole: Routes) -> Array:
        """Orders that were given here, by the whole network's numbers."""
        lifted = steps.copy()
        numbers = {"call": self._calls, "rejoin": self._calls, "unit": self._calls}
        for field, table in (numbers | {"line": self._lines}).items():
            lifted[field] = np.where(steps[field] == NONE, NONE, table[steps[field]])
        for step in lifted:
            if step["route"] != NONE:
                step["route"] = whole.number(routes.stations[step["route"]])
        return lifted


def _named(situation: Situation) -> Iterator[str]:
    """The trains that are known not to run as published, or that a ban is about."""
    yield from (each.train for each in situation.felt.delays)
    yield from (each.train for each in situation.disruption.failures)
    yield from (train for train, _ in situation.stranded)
    banned = (train for ban in situation.locks.bans for train in ban.trains)
    yield from (train for train in banned if train in situation.case.train)
    for seen in situation.observed:
        call = situation.case.train[seen.train].calls[seen.position]
        if seen.arrival not in (None, call.arrival) or seen.departure not in (None, call.departure):
            yield seen.train
    if working := situation.working:
        yield from working.plan.cancelled
        yield from filter(None, (service.train for service in working.plan.services))


def _loads(outcome: Outcome, calls: int) -> Array:
    """By published call."""
    own, loads = outcome.day.calls["published"], outcome.scored.loads
    return np.bincount(own[own != NONE], loads[own != NONE], calls)


def _with_only(case: Case, is_kept: Array) -> Case:
    kept = {train.id: train for train, keep in zip(case.trains, is_kept, strict=True) if keep}
    trains = (
        t if t.next is None or t.next in kept else replace(t, next=None) for t in kept.values()
    )
    duties = tuple(filter(None, (duty.on_only(kept) for duty in case.duties)))
    network = with_types_named(case)
    part = replace(case, network=network, trains=tuple(trains), demand=(), duties=duties)
    return replace(part, rotations=tuple(on_only(case.rotations, kept)))


def _passengers_of(whole: Journeys, trains: Array) -> Array:
    """Those who ride these trains, each from where they first board one to where they last do."""
    passengers, legs, railway = whole.passengers, whole.legs, whole.index.railway
    rider = np.repeat(np.arange(len(passengers)), passengers["end_leg"] - passengers["first_leg"])
    kept = np.flatnonzero(trains[railway.train_of[legs["first"]]])
    riders, starts, counts = np.unique(rider[kept], return_index=True, return_counts=True)
    firsts, lasts, own = kept[starts], kept[starts + counts - 1], passengers[riders]
    boarding = railway.published.calls[legs["first"][firsts]]
    own["wish"] = np.where(firsts == own["first_leg"], own["wish"], boarding["departure"])
    own["origin"] = boarding["station"]
    own["goal"] = railway.published.calls["station"][legs["last"][lasts] + 1]
    own["first_leg"] = own["end_leg"] = 0
    return own[own["origin"] != own["goal"]]
