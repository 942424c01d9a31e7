"""Diversions to another terminal, where the train ends, and from one, where it starts."""

from collections.abc import Iterator, Sequence

from turnout.actions.action_type import ByHand
from turnout.actions.phrases import place, service_at, trains_of, when_due
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE
from turnout.model.action import Step
from turnout.model.case import Case
from turnout.model.change import Divert
from turnout.model.clock import format_minute
from turnout.model.diversion import other_destination, other_origin
from turnout.model.timetable import Train
from turnout.resources.terminals import Way, ending_step, runs_joined, starting_step, way_off
from turnout.schedule.steps import ADD, DIVERT, END, START, StepRow
from turnout.words import Words, count, listed


class EndElsewhere(StandingOrder):
    kind, do = "divert", DIVERT

    def say(self, timed: TimedDay, step: StepRow) -> str:
        rows = _rows(timed, step, timed.row(step.call))
        at = service_at(timed, rows[0])
        return f"divert {at} to {timed.station(rows[-1])}. It ends there{_stops(timed, rows)}"

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        terminal = _ends(timed, steps[0])[1]
        return f"{super().for_all(timed, steps)}. They go to {terminal}, and end there"

    def by_hand(self, timed: TimedDay, change: Divert) -> ByHand:
        assert change.call is not None and change.destination is not None
        call, name, station = call_named(timed, change.train, change.call)
        train = timed.index.locate(call)[0]
        if change.call == len(train.calls) - 1:
            raise refusal(f"{name} ends at {station}")
        if call not in timed.calls["published"][timed.service_of != NONE]:
            raise refusal(f"in this plan, {name} does not come to {station}")
        stretch = change.call, len(train.calls) - 1
        way = _way(timed, train, stretch, change.call, change.destination, "destination")
        step = ending_step(timed.scheduler, train, change.call, way)
        return ByHand(
            f"Diverted {name} at {station} to {_ends(timed, step)[1]}",
            [step],
            lambda other: (
                other.do != ADD
                and other.call <= step.rejoin
                and (max(other.call, other.rejoin) > call or other[:2] == (END, call))
            ),
        )


class StartElsewhere(StandingOrder):
    kind, do = "divert", DIVERT

    def say(self, timed: TimedDay, step: StepRow) -> str:
        rows = _rows(timed, step, timed.first_row(step.call))
        terminal, junction = timed.station(rows[0]), place(timed, rows[-1])
        train, leaves = timed.index.locate(step.call)[0], format_minute(timed.departure(rows[0]))
        origin = timed.words.station(train.calls[0].station)
        name = timed.words.train_at(train, train.calls[0].station).removesuffix(f" at {origin}")
        unit = "" if step.unit == NONE else f". Use the unit of {timed.train(step.unit)}"
        return (
            f"start {name} from {terminal} at {leaves}, not from {origin}{unit}. "
            f"It joins its way at {junction}{_stops(timed, rows)}"
        )

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        origin = timed.words.station(timed.index.locate(steps[0].call)[0].calls[0].station)
        terminal, junction = _ends(timed, steps[0])
        return (
            f"start {count(len(steps), 'train')} from {terminal} that were to leave {origin} "
            f"{when_due(timed, steps)}. They join their way at {junction}"
        )

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        """Before it would have left its own origin, too."""
        return min(super().takes_effect(timed, step), timed.departure(timed.first_row(step.call)))

    def by_hand(self, timed: TimedDay, change: Divert) -> ByHand:
        assert change.rejoin is not None and change.origin is not None
        call, name, _ = call_named(timed, change.train, change.rejoin, "rejoin")
        train = timed.index.locate(call)[0]
        way = _way(timed, train, (0, change.rejoin), change.rejoin, change.origin, "origin")
        step = starting_step(timed.scheduler, train, change.rejoin, way)
        return ByHand(
            f"Started {name} at {_ends(timed, step)[0]}",
            [step],
            lambda other: step.call <= other.call < call or other[:2] == (START, call),
        )


END_ELSEWHERE, START_ELSEWHERE = EndElsewhere(), StartElsewhere()


def summaries(case: Case, steps: Sequence[Step]) -> Iterator[str]:
    """Of those among these diversions that go to another terminal, and that come from one."""
    words = Words(case.network)
    for text, terminal in (
        ("divert {} to {}", other_destination),
        ("start {} from {}", other_origin),
    ):
        if own := {step: code for step in steps if (code := terminal(case, step))}:
            names = listed(map(words.station, dict.fromkeys(own.values())))
            yield text.format(trains_of(case, list(own)), names)


def _way(
    timed: TimedDay, train: Train, stretch: tuple[int, int], junction: int, code: str, field: str
) -> Way:
    """To the terminal that takes the place of a `stretch` of the train's calls."""
    case, name = timed.index.case, timed.words.train(train)
    if code not in case.network.station:
        raise refusal(f"there is no station {code!r}", field)
    terminal = timed.words.station(code)
    if any(call.station == code for call in train.calls):
        raise refusal(f"{terminal} is on the way of {name}. Turn or start it there instead", field)
    if not case.network.station[code].turn:
        raise refusal(f"trains cannot turn at {terminal}", field)
    if runs_joined(case, train, *stretch):
        raise refusal(f"{name} runs joined to another there, and keeps its terminal", "train")
    way = way_off(case, train, junction, code)
    if way is None:
        between = timed.words.between(train.calls[junction].station, code)
        raise refusal(f"there is no other way {between} that its unit can take", field)
    return way


def _ends(timed: TimedDay, step: StepRow) -> tuple[str, str]:
    """The names of its route's first and last station."""
    first, *_, last = timed.scheduler.routes.stations[step.route]
    return timed.words.station(first), timed.words.station(last)


def _rows(timed: TimedDay, step: StepRow, first: int) -> range:
    return range(first, first + len(timed.scheduler.routes.stations[step.route]))


def _stops(timed: TimedDay, rows: range) -> str:
    names = [timed.station(row) for row in rows[1:-1] if timed.calls["stops"][row]]
    return f". Stop it at {listed(names)}" if names else ""
