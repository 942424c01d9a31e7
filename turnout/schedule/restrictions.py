"""When closures let a train leave and arrive."""

from turnout.arrays.speed_limits import slowed_run
from turnout.compiled import Record, inner
from turnout.schedule.layout import Layout
from turnout.schedule.no_stops import turns_at
from turnout.schedule.situation_arrays import UNTOUCHED, SituationArrays


@inner
def unhindered_arrival(layout: Layout, call: int, departure: int) -> int:
    """Late trains use their running margin, but none arrives early."""
    timing, track = layout.timing[call], layout.day.calls[call].track
    arrival = departure + slowed_run(layout.speed_limits, track, departure, timing.least_run)
    return max(arrival, layout.timing[call + 1].due_arrival, timing.stranded_until)


@inner
def usual_run(layout: Layout, call: int, departure: int) -> int:
    """How long the run from this call takes, with no margin used and nothing in its way."""
    track = layout.day.calls[call].track
    return slowed_run(layout.speed_limits, track, departure, layout.timing[call].run)


@inner
def is_stranded(layout: Layout, call: int) -> bool:
    """Such a run has the closed track to itself, so it meets no other train."""
    return layout.timing[call].stranded_until > 0


@inner
def open_to_leave(
    arrays: SituationArrays, layout: Layout, service: Record, call: int, time: int
) -> int:
    """The first moment from `time` on at which no closure stops the run from this call."""
    if time < arrays.rules.now or is_stranded(layout, call):
        return time
    here, row = layout.day.calls[call], 0
    while row < len(arrays.restrictions):
        restriction = arrays.restrictions[row]
        if time < restriction.end:
            arrival = unhindered_arrival(layout, call, time)
            if (
                (restriction.station == here.station and restriction.start <= time)
                or _keeps_out(arrays, layout, service, call + 1, restriction, arrival)
                or _blocks(arrays, layout, service, call, row, max(arrival, time + 1))
            ):
                # The wait may run into a closure that has been passed over.
                time, row = restriction.end, -1
        row += 1
    return time


@inner
def open_to_arrive(
    arrays: SituationArrays, layout: Layout, service: Record, call: int, time: int
) -> int:
    """The first moment from `time` on at which no closure keeps the train out of this call."""
    now, run = arrays.rules.now, layout.day.calls[call - 1]
    if time < now:
        return time
    for row, restriction in enumerate(arrays.restrictions):
        if _keeps_out(arrays, layout, service, call, restriction, time):
            time = restriction.end
        elif restriction.traps and arrays.tracks_left[row, run.track] == 0 and run.departure < now:
            # Where the past is known, it has stood since the closure caught it.
            stopped = max(run.departure if arrays.past.known_until else now, restriction.start)
            if stopped < min(time, restriction.end):
                still_to_run = unhindered_arrival(layout, call - 1, run.departure) - stopped
                time = max(time, restriction.end + max(0, still_to_run))
    return time


@inner
def _keeps_out(
    arrays: SituationArrays,
    layout: Layout,
    service: Record,
    call: int,
    restriction: Record,
    arrival: int,
) -> bool:
    station = layout.day.calls[call].station
    return restriction.start <= arrival < restriction.end and (
        restriction.station == station
        or (restriction.no_stop == station and turns_at(arrays, layout, service, call))
    )


@inner
def overstayed(arrays: SituationArrays, layout: Layout, service: Record, call: int) -> int:
    """If a closure began while the train was held up on this run, its end; else 0."""
    departure, arrival = layout.day.calls[call].departure, layout.day.calls[call + 1].arrival
    for row, restriction in enumerate(arrays.restrictions):
        is_before = arrays.rules.now <= departure < restriction.start and not is_stranded(
            layout, call
        )
        if is_before and _blocks(arrays, layout, service, call, row, arrival):
            return restriction.end
    return 0


@inner
def _blocks(
    arrays: SituationArrays, layout: Layout, service: Record, call: int, row: int, arrival: int
) -> bool:
    calls, restriction = layout.day.calls, arrays.restrictions[row]
    if arrays.tracks_left[row, calls[call].track] != 0 or arrival <= restriction.start:
        return False
    # A train that was on the stretch already may clear it.
    while not restriction.traps and call > service.first:
        call -= 1
        reverses = calls[call].track == calls[call + 1].track ^ 1
        if reverses or arrays.tracks_left[row, calls[call].track] == UNTOUCHED:
            break
        if calls[call].departure < arrays.rules.now:
            return False
    return True
