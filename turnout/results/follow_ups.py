"""What staff must be told beside a plan's actions and holds, for its timetable to come about."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from turnout.actions.phrases import cancelling, place, service_at, told_at, unit_for
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS, TRAIN, Day
from turnout.compiled import NONE
from turnout.model.action import Action, Instruction
from turnout.model.clock import format_minute
from turnout.model.result import FollowUp, FollowUpKind
from turnout.schedule.steps import ADD, DIVERT, END, SKIP, START, StepRow
from turnout.words import count, in_sentences

_Timed = tuple[int, Instruction]


def follow_ups(timed: TimedDay, actions: Sequence[Action]) -> tuple[FollowUp, ...]:
    """Those that are still to come, the earliest first."""
    steps = timed.scheduler.steps(actions)
    new = timed.scheduler.steps([action for action in actions if not action.given])
    found = [
        *_running_through(timed, {step.call for step in steps if step.do == SKIP}),
        *_failed_trains(timed),
        *_changes_of_unit(timed, new + [step for step in steps if step.unit != NONE]),
    ]
    return tuple(sorted(found, key=lambda each: each.start))


def _running_through(timed: TimedDay, skipped: set[int]) -> Iterator[FollowUp]:
    if not timed.situation.disruption.no_stops:
        return
    calls, published = timed.calls, timed.index.railway.published.calls
    is_train = np.isin(timed.service_of, np.flatnonzero(timed.services["kind"] == TRAIN))
    was_to_stop = (calls["published"] == NONE) | published["stops"][calls["published"]]
    was_to_stop[timed.services["first"]] = was_to_stop[timed.services["last"]] = True
    is_shut = is_train & was_to_stop & ~calls["stops"]
    is_shut &= calls["departure"] >= (timed.situation.now or 0)
    for code in dict.fromkeys(each.stations[0] for each in timed.situation.disruption.no_stops):
        rows = np.flatnonzero(is_shut & (calls["station"] == timed.index.station[code])).tolist()
        own = [_passing(timed, row) for row in rows if calls["published"][row] not in skipped]
        if own:
            headline = f"At {timed.words.station(code)}, let nobody on or off"
            yield _follow_up("run_through", headline, own)


def _passing(timed: TimedDay, row: int) -> _Timed:
    service, where = int(timed.service_of[row]), place(timed, row)
    name, (first, last) = timed.service(service), timed.services[["first", "last"]][service].item()
    if row == first:
        return _told(timed, f"Send {name} out of {where} without passengers", row)
    if row != last:
        return _told(timed, f"Run {name} through {where} without stopping", row)
    stops = [each for each in range(first + 1, last) if timed.calls["stops"][each]]
    if not stops:
        return _told(timed, f"Run {name} into {where} without passengers", row, first)
    text = (
        f"Run {name} into {where} without passengers. Set them down at {timed.station(stops[-1])}"
    )
    return _told(timed, text, row, stops[-1])


def _failed_trains(timed: TimedDay) -> Iterator[FollowUp]:
    """Each ends where it fails. It is cancelled from there, up to where it starts again."""
    services, published = timed.services, timed.calls["published"]
    for service in np.flatnonzero(services["fails"]).tolist():
        row = int(services["last"][service])
        end = timed.index.railway.published.services["last"][services["train"][service]]
        again = published[services["first"][service + 1]] if timed.has_part(service, 1) else end
        if published[row] == end or timed.due(end) < (timed.situation.now or 0):
            continue
        own = [told_at(timed, f"end {service_at(timed, row)}, as its unit has failed", row)]
        if again != published[row]:
            own.append(cancelling(timed, int(published[row]), int(again)))
        time, text = timed.arrival(row), in_sentences(each.text for each in own)
        whole = own[-1].model_copy(update={"text": text})
        yield FollowUp(kind="end_failed", start=time, end=time, text=text, instructions=(whole,))


def _changes_of_unit(timed: TimedDay, said: list[StepRow]) -> Iterator[FollowUp]:
    """Each train that leaves with another unit than its usual one, unless those steps say so."""
    services, calls = timed.services, timed.calls
    added = {service for step in said if step.do == ADD for service in timed.added(step)}
    train_of = timed.index.railway.train_of
    elsewhere = {train_of[step.call] for step in said if step.do == DIVERT and step.unit != NONE}
    started, ended = ({step.call for step in said if step.do == do} for do in (START, END))
    starts, by_station = calls[services["first"]], defaultdict(list)
    may_differ = np.isin(starts["station"], _unsettled_stations(timed))
    may_differ &= services["kind"] != BUS
    for service in np.flatnonzero(
        may_differ & (starts["departure"] >= (timed.situation.now or 0))
    ).tolist():
        unit, row = timed.units.of(service), int(services["first"][service])
        is_said = service in added or calls["published"][row] in started
        is_said |= calls["published"][row] == NONE and services["train"][service] in elsewhere
        if unit.bringer != NONE and calls["published"][services["last"][unit.bringer]] in ended:
            is_said |= not timed.units.is_put_away(unit.bringer)
        # A unit that is missing after the window is among the plan's warnings.
        if not (unit.is_usual or is_said or unit.source == "missing"):
            text = f"Work {service_at(timed, row)} with {unit_for(timed, service)}"
            by_station[timed.station(row)].append(_told(timed, text, row))
    for station, own in by_station.items():
        yield _follow_up("change_units", f"At {station}, change the units of", own)


def _unsettled_stations(timed: TimedDay) -> list[int]:
    """Where a train does not start or end as published. Elsewhere, units work as usual."""

    def ends(day: Day) -> set[tuple[int, int, int, bool]]:
        calls, services = day
        on_rails = services[services["kind"] != BUS]
        return {
            (*call, fails)
            for end, event in (("first", "departure"), ("last", "arrival"))
            for call, fails in zip(
                calls[on_rails[end]][["station", "published", event]].tolist(),
                on_rails["fails"].tolist(),
                strict=True,
            )
        }

    published = timed.index.railway.published
    held = published.calls["station"][timed.scheduler.arrays.timing["unit_held"] > 0].tolist()
    return [*held, *(end[0] for end in ends(Day(timed.calls, timed.services)) ^ ends(published))]


def _told(timed: TimedDay, text: str, *rows: int) -> _Timed:
    time = max(timed.situation.now or 0, min(map(timed.departure, rows)))
    return time, told_at(timed, text, *rows)


def _follow_up(kind: FollowUpKind, headline: str, own: list[_Timed]) -> FollowUp:
    """The `headline` goes on with its trains. One train alone needs none."""
    times, instructions = zip(*sorted(own, key=lambda each: each[0]), strict=True)
    period = f"from {format_minute(times[0])} to {format_minute(times[-1])}"
    text = f"{headline} these {count(len(own), 'train')}, {period}"
    return FollowUp(
        kind=kind,
        start=times[0],
        end=times[-1],
        text=text if len(own) > 1 else instructions[0].text,
        instructions=instructions,
    )
