"""An entry of a playbook as a sheet: its plan, and the pattern behind that."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from app.playbooks.store.playbooks import Entry, precedent_of
from app.shared.orders import orders
from app.shared.store.database import Store
from app.solves.solves import Solve, find_solve
from app.solves.store import results
from turnout.model.action import Action
from turnout.model.precedent import Handling
from turnout.model.result import ScoredPlan

_MOST_DETAILS = 12
"""More lines than this, train by train, would take a sheet past its one page."""


@dataclass(frozen=True)
class Rule:
    """What becomes of the trains of some lines that come from one side."""

    like: Handling
    lines: list[str]
    """None are named if it is all of several."""
    trains: int
    first: int
    last: int
    """When they are due into the section."""


@dataclass(frozen=True)
class Shuttle:
    """The added trips of one kind on one route."""

    service: str
    route: tuple[str, ...]
    departures: Counter[int]
    """How many leave at each time."""


@dataclass(frozen=True)
class Sheet:
    entry: Entry
    solve: Solve
    plan: ScoredPlan
    rules: list[Rule]
    shuttles: list[Shuttle]

    @property
    def orders(self) -> list[Action]:
        whole = orders(self.plan)
        if sum(len(action.details) for action in whole) <= _MOST_DETAILS:
            return whole
        return [action.model_copy(update={"details": ()}) for action in whole]

    @property
    def turning_stations(self) -> set[str]:
        return {rule.like.ends_at for rule in self.rules if rule.like.turns and rule.like.ends_at}


def sheet(store: Store, entry: Entry) -> Sheet:
    assert entry.job and entry.outcome
    solve, precedent = find_solve(store, entry.job.id), precedent_of(store, entry.id)
    plan = results.plan(store, entry.job.id, entry.outcome.plan_id)
    pattern, start = precedent.patterns[0], solve.situation.disruption.closures[0].start
    touched = [each for each in pattern if each.due < precedent.seconds or not each.waits]
    return Sheet(entry, solve, plan, _rules(touched, start), _shuttles(plan))


def _rules(handlings: Iterable[Handling], start: int) -> list[Rule]:
    alike, on_side = defaultdict(list), defaultdict(set)
    for each in handlings:
        on_side[each.hop].add(each.line)
        alike[each.hop, each.ends_at, each.turns, each.detour].append(each)
    rules = (
        Rule(
            own[0],
            _named({each.line for each in own}, on_side[own[0].hop]),
            len(own),
            start + own[0].due,
            start + own[-1].due,
        )
        for own in alike.values()
    )
    return sorted(rules, key=lambda rule: (rule.like.hop, rule.like.waits, rule.first))


def _named(lines: set[str], on_side: set[str]) -> list[str]:
    return [] if len(lines) > 1 and lines == on_side else sorted(lines)


def _shuttles(plan: ScoredPlan) -> list[Shuttle]:
    departures = defaultdict(list)
    for service in plan.services:
        if service.train is None and service.kind != "empty":
            route = tuple(call.station for call in service.calls)
            departures[service.kind, route].append(service.calls[0].departure or 0)
    return [Shuttle(*key, Counter(sorted(times))) for key, times in sorted(departures.items())]
