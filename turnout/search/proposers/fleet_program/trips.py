"""The orders that turn the published day into a plan's trips."""

from collections.abc import Iterator, Sequence
from functools import cache

from turnout.actions.decisions import Decision, Decisions
from turnout.arrays.day import EMPTY
from turnout.compiled import Array
from turnout.engines.offer import Proposal, unweighed
from turnout.errors import InputError
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.steps import ADD, END, RETIME, StepRow, as_array
from turnout.scores.scorer import Scorer
from turnout.search.proposers.fleet_program.locking import Locking
from turnout.search.proposers.fleet_program.paths import Paths, Trip, Trips


def departures(among: Paths, trip: Trip) -> Array:
    times: Array = among.by_key[trip.path].calls["departure"][:-1]
    return times + [among.slot * shift for shift in trip.shifts]


def trains_of(scheduler: Scheduler, among: Paths, trips: Trips) -> dict[int, Trip]:
    """Which published train each trip is. On a shared path, they are those that move least."""
    calls, trains = scheduler.index.railway.published
    found: dict[int, Trip] = {}
    for key in dict.fromkeys(trip.path for trip in trips if not trip.path.is_empty):
        own = sorted(trip for trip in trips if trip.path == key)
        due = calls["departure"][trains["first"][list(key.trains)]].tolist()
        chosen = _nearest([int(departures(among, trip)[0]) for trip in own], due)
        found |= {key.trains[number]: trip for number, trip in zip(chosen, own, strict=True)}
    return found


def proposal(name: str, scorer: Scorer, scheduler: Scheduler, taken: list[Decision]) -> Proposal:
    kept = scheduler.steps(scorer.situation.standing)
    day = scheduler.run(as_array(kept + [step for each in taken for step in each.steps]))
    if day is None:
        raise InputError(STUCK)
    return unweighed(name, scorer, scheduler, day, taken, 0)


def with_locked(scheduler: Scheduler, taken: list[Decision]) -> list[Decision]:
    """With those of the dispatcher's own that the models know nothing of."""
    rest = Locking(scheduler).beyond([step for each in taken for step in each.steps])
    return taken + (Decisions(scheduler).of(rest) if rest else [])


def decisions(scheduler: Scheduler, among: Paths, trips: Trips) -> list[Decision]:
    kept, (calls, trains) = trains_of(scheduler, among, trips), scheduler.index.railway.published
    found = []
    for train in (path.key.trains[0] for path in among.distinct):
        first, last = trains[["first", "last"]][train].item()
        if train not in kept:
            found.append(Decision("cancel", [[StepRow(END, first)]]))
        elif steps := list(_retimed(calls[first:last], departures(among, kept[train]))):
            found.append(Decision("retime", [steps]))
    return found + [_empty(scheduler, trip) for trip in trips if trip.path.is_empty]


def _retimed(calls: Array, times: Array) -> Iterator[StepRow]:
    shift, rows = 0, calls[["published", "departure", "stops"]].tolist()
    for number, ((call, due, stops), time) in enumerate(zip(rows, times.tolist(), strict=True)):
        if (stops or not number) and time != due + shift:
            shift = time - due
            yield StepRow(RETIME, call, time=time)


def _empty(scheduler: Scheduler, trip: Trip) -> Decision:
    train = scheduler.index.case.trains[trip.path.trains[0]]
    route = scheduler.routes.number(tuple(call.station for call in train.calls))
    line = scheduler.index.line[train.line]
    step = StepRow(ADD, time=train.departure, route=route, service=EMPTY, line=line)
    return Decision("empty", [[step]])


def _nearest(times: Sequence[int], due: Sequence[int]) -> tuple[int, ...]:
    """A different one of `due` for each time, in order."""

    @cache
    def best(time: int, first: int) -> tuple[int, tuple[int, ...]]:
        if time == len(times):
            return 0, ()
        options = range(first, len(due) - len(times) + time + 1)
        rests = ((number, *best(time + 1, number + 1)) for number in options)
        return min((abs(times[time] - due[n]) + off, (n, *rest)) for n, off, rest in rests)

    return best(0, 0)[1]
