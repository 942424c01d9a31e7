"""What the depot and the stations must be told of a plan's moves and formations."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from turnout.actions.phrases import service_at, told_at, unit_named, way
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import UNLIMITED
from turnout.compiled import NONE
from turnout.model.action import Instruction
from turnout.model.clock import format_minute
from turnout.model.plan import Move
from turnout.model.result import FollowUp, UnitFigures
from turnout.units.stints import Stint
from turnout.words import count, in_sentences

_A_STAND = 60


def unit_orders(timed: TimedDay, moves: Mapping[Stint, Move]) -> Iterator[FollowUp]:
    for stint, move in moves.items():
        yield _moving(timed, stint, move)
    yield from _formations(timed)


def unit_figures(timed: TimedDay, moves: Mapping[Stint, Move]) -> UnitFigures:
    network, units = timed.index.case.network, timed.units
    hops = (hop for move in moves.values() for hop in pairwise(move.calls))
    return UnitFigures(
        rotations_changed=sum(not own.is_missing for own in units.rotations()),
        moves=len(moves),
        empty_km=round(sum(network.neighbours[a.station][b.station].km for a, b in hops), 1),
        trains_short=sum(number < stint.size for stint, number in units.formed()),
    )


def _moving(timed: TimedDay, stint: Stint, move: Move) -> FollowUp:
    route, station = tuple(call.station for call in move.calls), timed.words.station
    times = (
        f"leaving at {format_minute(stint.departure)}, arriving at {format_minute(stint.arrival)}"
    )
    sentences = [
        f"Move a unit empty {way(timed, route)}, {times}, {_purpose(timed, stint, move)}",
        f"use {unit_named(timed, timed.units.for_stint(stint))}",
    ]
    text = in_sentences(sentences)
    stands = (
        Instruction(
            text=f"Hold the {format_minute(stint.departure)} empty train from {station(route[0])} "
            f"at {station(call.station)} until {format_minute(call.departure or 0)}",
            stations=(call.station,),
            service="empty",
        )
        for call in move.calls[1:-1]
        if (call.departure or 0) - (call.arrival or 0) >= _A_STAND
    )
    whole = Instruction(text=text, stations=route, service="empty")
    period = {"start": stint.departure, "end": stint.arrival}
    return FollowUp(kind="move_unit", **period, text=text, instructions=(whole, *stands))


def _purpose(timed: TimedDay, stint: Stint, move: Move) -> str:
    day, position = timed.units.on[stint][0]
    if (onward := day.stints[position + 1 :]) and onward[0].service != NONE:
        return f"for {timed.service(onward[0].service)}"
    rotation = timed.units.stock.rotation.get(day.unit)
    if rotation and rotation.due and rotation.due.station == stint.destination:
        return f"as it is due there by {format_minute(rotation.due.time)}"
    return "for tomorrow" if move.needed_at is None else "for today's trains"


def _formations(timed: TimedDay) -> Iterator[FollowUp]:
    """Of the trains that are yet to leave, but for those that an action shortens."""
    own = []
    for stint, units in sorted(timed.units.formed(), key=lambda each: each[0].departure):
        if (
            stint.kind == "train"
            and stint.departure >= (timed.situation.now or 0)
            and not stint.detaches
        ):
            row, capacity = timed.services[["first", "capacity"]][stint.service].item()
            text = f"Work {service_at(timed, row)} with {count(units, 'unit')}"
            text += f" in place of {stint.size}"
            text += f", for {count(capacity, 'passenger')}" * (capacity != UNLIMITED)
            own.append((stint.departure, told_at(timed, text, row)))
    if own:
        times, instructions = zip(*own, strict=True)
        period = f"from {format_minute(times[0])} to {format_minute(times[-1])}"
        headline = f"These {len(own)} trains run with more or fewer units than usual, {period}"
        text = headline if own[1:] else instructions[0].text
        yield FollowUp(
            kind="change_formation",
            start=times[0],
            end=times[-1],
            text=text,
            instructions=instructions,
        )
