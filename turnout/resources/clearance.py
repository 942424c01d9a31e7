"""Where a unit may run, and from which side it may turn, beyond what is published."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from turnout.model.action import Step
from turnout.model.case import Case, once_per_case
from turnout.model.diversion import other_destination
from turnout.model.network import Network, Section
from turnout.words import Words, listed


def takes(case: Case, section: Section, unit_type: str) -> bool:
    """One that no train uses and that names no type is there for diversions, and takes any."""
    types = _types_taken(case).get(section.ends)
    return types is None or unit_type.casefold() in types


def objection(case: Case, step: Step) -> str | None:
    """Why the track does not allow a step, for its unit's type or the side that it turns from."""
    if step.service == "bus" or step.do not in ("end", "add", "divert"):
        return None
    train = case.train[step.train] if step.train else None
    unit_type = train.unit_type if train else _types_of_lines(case).get(step.line or "", "")
    way = stations_passed(case, step)
    turns = [(a, b) for a, b, c in zip(way, way[1:], way[2:], strict=False) if a == c]
    if train is None or other_destination(case, step):
        turns.append((way[-2], way[-1]))
    elif step.do == "end" and step.call and step.call < len(train.calls) - 1:
        turns.append((train.calls[step.call - 1].station, train.calls[step.call].station))
    faults = *_wrong_units(case, step.route, unit_type), *_wrong_sides(case, turns)
    return faults[0] if faults else None


def stations_passed(case: Case, step: Step) -> tuple[str, ...]:
    """Its route. A detour's has the train's own station before it, and the one after."""
    if step.train is None or not step.route:
        return step.route
    calls = [call.station for call in case.train[step.train].calls]
    return *calls[: step.call][-1:], *step.route, *calls[(step.rejoin or 0) + 1 :][:1]


def _wrong_units(case: Case, route: Sequence[str], unit_type: str) -> Iterator[str]:
    for a, b in pairwise(route):
        if not takes(case, section := case.network.neighbours[a][b], unit_type):
            where = Words(case.network).between(a, b)
            if section.unit_types:
                yield f"the line {where} takes only {listed(section.unit_types)}"
            else:
                units = f"units of type {unit_type}" if unit_type else "such units"
                yield f"no {units} are published to run {where}"


def _wrong_sides(case: Case, turns: Sequence[tuple[str, str]]) -> Iterator[str]:
    for side, code in turns:
        if not (station := case.network.station[code]).is_a_turning_side(side):
            sides = listed(map(Words(case.network).station, station.turn_from), "or")
            yield f"only trains that come from {sides} can turn at {station.name}"


def with_types_named(case: Case) -> Network:
    """For a case with only some of these trains, which could not tell what runs where."""
    taken = _types_taken(case)
    sections = (
        replace(each, unit_types=each.unit_types or tuple(sorted(taken.get(each.ends, ()))))
        for each in case.network.sections
    )
    return replace(case.network, sections=tuple(sections))


@once_per_case
def _types_taken(case: Case) -> dict[frozenset[str], set[str]]:
    found: dict[frozenset[str], set[str]] = defaultdict(set)
    for unit_type, way in {(t.unit_type, tuple(c.station for c in t.calls)) for t in case.trains}:
        for hop in pairwise(way):
            found[frozenset(hop)].add(unit_type.casefold())
    named = (section for section in case.network.sections if section.unit_types)
    return found | {each.ends: set(map(str.casefold, each.unit_types)) for each in named}


@once_per_case
def _types_of_lines(case: Case) -> dict[str, str]:
    """An added train has that of its line's first."""
    return {train.line: train.unit_type for train in reversed(case.trains)}
