"""Taxis for those who would be left for the night.

No train is touched, so the action has no steps. Where they are needed follows from the rest of the
plan, and one order calls them all.
"""

from collections.abc import Iterator, Sequence
from itertools import count as counting

import numpy as np

from turnout.actions.action_type import ActionType
from turnout.compiled import NONE
from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.clock import format_minute, next_minute, to_seconds
from turnout.model.locks import Ban
from turnout.model.situation import Situation
from turnout.passengers.crowd import Crowd
from turnout.passengers.stranded import Stranded
from turnout.words import count, listed

NO_TAXIS = Ban(kind="taxi", text="No taxis")
_MOST_NAMED = 4


class Taxis(ActionType):
    kind, do = "taxi", NONE

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return "taxis for the last passengers"


def taxi_orders(
    situation: Situation, crowd: Crowd, stranded: Stranded, others: Sequence[Action]
) -> tuple[Action, ...]:
    """Those that have gone out, and one for whoever they do not cover."""
    given = tuple(action for action in situation.standing if action.kind == "taxi")
    told = {line for action in given for line in action.details}
    calls = sorted(each for each in _calls(situation, crowd, stranded) if each[-1] not in told)
    if not calls:
        return given
    times, stations, taxis, people, lines = zip(*calls, strict=True)
    lead = to_seconds(situation.case.settings.taxis.lead_minutes)
    deadline = max(times[0] - lead, situation.now or 0)
    taken = {action.id for action in (*situation.standing, *others)}
    new = Action(
        id=next(f"a{n}" for n in counting(1) if f"a{n}" not in taken),
        kind="taxi",
        stations=tuple(dict.fromkeys(stations)),
        decide_by=deadline,
        text=f"By {format_minute(deadline)}: call {count(sum(taxis), 'taxi')} for "
        f"{count(sum(people), 'person', 'people')} with no later train.",
        details=lines,
    )
    return *given, new


def _calls(
    situation: Situation, crowd: Crowd, stranded: Stranded
) -> Iterator[tuple[int, str, int, int, str]]:
    stations, lead = situation.case.network.stations, situation.case.settings.taxis.lead_minutes
    earliest = situation.since and situation.since + to_seconds(lead)
    goals = crowd.goals["station"][crowd.passengers["goal"][stranded.who]]
    for party in np.flatnonzero(stranded.taxis).tolist():
        own, taxis = stranded.party == party, int(stranded.taxis[party])
        breaks, people = stranded.breaks[own], int(stranded.people[own].sum())
        station = stations[breaks["station"][0]]
        time = next_minute(max(earliest, int(breaks["time"].max())))
        ends = [stations[goal].name for goal in np.unique(goals[own]).tolist()]
        if len(ends) > _MOST_NAMED:
            ends[_MOST_NAMED - 1 :] = [count(len(ends) - _MOST_NAMED + 1, "other station")]
        shut = (each.stations for each in situation.restrictions if each.evacuated)
        where = "near" if (station.code,) in shut else "at"
        line = (
            f"Have {count(taxis, 'taxi')} {where} {station.name} at {format_minute(time)}, "
            f"for {count(people, 'person', 'people')} to {listed(ends)}."
        )
        yield time, station.code, taxis, people, line
