"""What gets those home who would be left for the night: a train that waits, or a last bus."""

from dataclasses import replace

import numpy as np

from turnout.arrays.day import BUS
from turnout.model.bus_fleet import driving_time
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.passengers.stranded import Stranded
from turnout.schedule.steps import ADD, HOLD, StepRow
from turnout.search.draft import Draft
from turnout.search.shuttles import way_for_a_bus
from turnout.search.space import SearchSpace


def parties_by_size(stranded: Stranded) -> list[int]:
    """The largest first."""
    return np.argsort(-np.bincount(stranded.party, stranded.people), kind="stable").tolist()


def ways_home(space: SearchSpace, draft: Draft, stranded: Stranded, party: int) -> list[Draft]:
    """For the train that most of the party lack."""
    is_own = stranded.party == party
    breaks, people = stranded.breaks[is_own], stranded.people[is_own]
    call = int(np.bincount(breaks["call"], people).argmax())
    own, found = breaks[breaks["call"] == call], []
    time = next_minute(int(own["time"].max()))
    if own["is_missed"].any() and space.options.is_open[call]:
        others = (step for step in draft.steps if (step.do, step.call) != (HOLD, call))
        found.append(replace(draft, steps=(*others, StepRow(HOLD, call, time=time))))
    train = space.train_of[call]
    if cuts := {cut for cut in draft.cuts if space.train_of[cut.end] == train}:
        found.append(replace(draft, cuts=draft.cuts - cuts))
    last = int(own["last"].max())
    resumes = (cut.start for cut in cuts if cut.end <= call < cut.start < last)
    for end in (last, *sorted(resumes)) if space.rules.buses else ():
        found += _by_bus(space, draft, (call, end), time, int(people.sum()), is_met=end != last)
    return found


def _by_bus(
    space: SearchSpace,
    draft: Draft,
    calls: tuple[int, int],
    time: int,
    people: int,
    *,
    is_met: bool,
) -> list[Draft]:
    """If it `is_met`, the rest of their train waits for it."""
    case, (call, end) = space.index.case, calls
    if not (way := way_for_a_bus(space, call, end)):
        return []
    time += change_time(case, way[0]) * (call != space.origin_of[call])
    time, route = next_minute(max(time, space.rules.first_bus)), space.scheduler.routes.number(way)
    buses = min(-(-people // space.rules.bus_capacity), space.rules.buses)
    steps = [StepRow(ADD, time=time, route=route, service=BUS)] * buses
    there = time + driving_time(case, way) + space.rules.dwell * (len(way) - 2)
    hold = StepRow(HOLD, end, time=next_minute(there + change_time(case, way[-1])))
    return [draft.plus(*steps, *[hold] * is_met)]
