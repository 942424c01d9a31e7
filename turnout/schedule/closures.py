"""When closures let a train leave and arrive."""

from turnout.compiled import Record, inner
from turnout.schedule.ground import UNTOUCHED, Ground
from turnout.schedule.layout import Layout


@inner
def unhindered_arrival(layout: Layout, call: int, departure: int) -> int:
    """Late trains use their running margin, but none arrives early."""
    return max(departure + layout.timing[call].least_run, layout.timing[call + 1].due_arrival)


@inner
def open_to_leave(ground: Ground, layout: Layout, service: Record, call: int, time: int) -> int:
    """The first moment from `time` on at which no closure stops the run from this call."""
    if time < ground.rules.now:
        return time
    here, there = layout.day.calls[call], layout.day.calls[call + 1]
    row = 0
    while row < len(ground.closures):
        closure = ground.closures[row]
        if time < closure.end:
            arrival = unhindered_arrival(layout, call, time)
            if (
                (closure.station == here.station and closure.start <= time)
                or (closure.station == there.station and closure.start <= arrival < closure.end)
                or _blocks(ground, layout, service, call, row, max(arrival, time + 1))
            ):
                # The wait may run into a closure that has been passed over.
                time, row = closure.end, -1
        row += 1
    return time


@inner
def open_to_arrive(ground: Ground, layout: Layout, call: int, time: int) -> int:
    """The first moment from `time` on at which no closure keeps the train out of this call."""
    now, run = ground.rules.now, layout.day.calls[call - 1]
    if time < now:
        return time
    for row, closure in enumerate(ground.closures):
        if closure.station == layout.day.calls[call].station and closure.start <= time:
            time = max(time, closure.end)
        elif closure.traps and ground.tracks_left[row, run.track] == 0 and run.departure < now:
            stopped = max(now, closure.start)
            if stopped < min(time, closure.end):
                still_to_run = unhindered_arrival(layout, call - 1, run.departure) - stopped
                time = max(time, closure.end + max(0, still_to_run))
    return time


@inner
def overstayed(ground: Ground, layout: Layout, service: Record, call: int) -> int:
    """If a closure began while the train was held up on this run, its end; else 0."""
    departure, arrival = layout.day.calls[call].departure, layout.day.calls[call + 1].arrival
    for row, closure in enumerate(ground.closures):
        is_before = ground.rules.now <= departure < closure.start
        if is_before and _blocks(ground, layout, service, call, row, arrival):
            return closure.end
    return 0


@inner
def _blocks(
    ground: Ground, layout: Layout, service: Record, call: int, row: int, arrival: int
) -> bool:
    calls, closure = layout.day.calls, ground.closures[row]
    if ground.tracks_left[row, calls[call].track] != 0 or arrival <= closure.start:
        return False
    # A train that was on the stretch already may clear it.
    while not closure.traps and call > service.first:
        call -= 1
        reverses = calls[call].track == calls[call + 1].track ^ 1
        if reverses or ground.tracks_left[row, calls[call].track] == UNTOUCHED:
            break
        if calls[call].departure < ground.rules.now:
            return False
    return True
