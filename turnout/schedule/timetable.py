"""Times a layout: plays the day through until a pass has nothing left to learn."""

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, inner, kernel
from turnout.schedule.buses import time_buses
from turnout.schedule.cuts import runs_too_many
from turnout.schedule.layout import Layout, lay_out
from turnout.schedule.no_stops import shut_doors
from turnout.schedule.play import FINISHED, STUCK, TOO_LATE, UNTIDY, play
from turnout.schedule.retries import untangle, wait_at_platforms
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import RouteTable
from turnout.schedule.traffic import Traffic, new_traffic

_TIDYING_PASSES = 3
"""How often waits between stations are moved back to a platform."""


@kernel
def timetable(
    arrays: SituationArrays, routes: RouteTable, steps: Array, setbacks: int, limits: Array
) -> tuple[Day, bool]:
    """The day under these steps, and whether it could be timed."""
    layout = lay_out(arrays, routes, steps)
    return layout.day, set_times(arrays, layout, setbacks, limits)


@kernel
def set_times(arrays: SituationArrays, layout: Layout, setbacks: int, limits: Array) -> bool:
    """Writes the earliest times into the layout. False if there are none.

    So it is if trains are stuck after `setbacks`, or the steps part joined trains or break a cut.
    And so it is once a train is later than its limit, if there are `limits`.
    """
    if not layout.is_whole:
        return False
    traffic, tidied = new_traffic(arrays, layout), 0
    while True:
        outcome = play(arrays, layout, traffic, limits, tidied < _TIDYING_PASSES)
        if outcome == FINISHED:
            break
        if outcome == UNTIDY:
            wait_at_platforms(arrays, layout, traffic)
            tidied += 1
            continue
        is_hopeless = setbacks == 0 or outcome == TOO_LATE
        if is_hopeless or (outcome == STUCK and not untangle(arrays, layout, traffic)):
            return False
        setbacks -= 1
    _note_units(layout, traffic)
    _note_platforms(layout, traffic)
    shut_doors(arrays, layout)
    has_buses = time_buses(arrays.road, arrays.railway.tracks, layout.day, layout.timing)
    return has_buses and not runs_too_many(arrays.cuts, layout.day)


@inner
def _note_units(layout: Layout, traffic: Traffic) -> None:
    for service, progress in enumerate(traffic.progress):
        if progress.unit != NONE:
            layout.day.services[service].takes = progress.unit
            layout.day.services[progress.unit].forms = service


@inner
def _note_platforms(layout: Layout, traffic: Traffic) -> None:
    for own in layout.day.services:
        own.overfills, own.in_the_way = False, traffic.hints[own.last].in_the_way
        for call in range(own.first, own.last + 1):
            own.overfills |= traffic.hints[call].overfills
