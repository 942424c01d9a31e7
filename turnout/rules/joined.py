"""`joined`: two trains that run as one keep the same times and stops, and part as published.

Two trains that are published to run coupled keep the same times and stops wherever both run, and
take one platform. Once they have set out together, neither goes on without the other before they
were to part, unless that one has failed. Neither skips the stop at which they join or part.
"""

from collections.abc import Iterator

from turnout.model.joins import joined_runs
from turnout.model.movement import Movement
from turnout.rules.breach import Breach
from turnout.rules.day import Day, Run
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    twins, changed = joined_runs(day.case), day.services_of.keys()
    made = {
        (half.id, visit.position): run
        for movement in day.on_rails
        if (half := movement.train)
        and half.joined
        and not changed.isdisjoint((half.id, half.joined))
        for run, visit in zip(day.path(movement), movement.visits, strict=False)
        if run.published
    }
    blamed: set[str] = set()
    for (train, position), (other, theirs) in twins.items():
        own, twin = made.get((train, position)), made.get((other, theirs))
        if (
            own is None
            or train in blamed
            or day.is_past(min(own.departure, (twin or own).departure))
        ):
            continue
        came = made.get((other, theirs - 1)) if (train, position - 1) in twins else None
        if twin and (own.departure, own.arrival) != (twin.departure, twin.arrival):
            fault = f"at {clock(own.departure)}, and not with {day.words.service(twin.movement)}"
        elif twin and came and _passes_alone(own, position, twin, theirs):
            fault = f"without the stop that {day.words.service(twin.movement)} makes"
        elif twin and (passed := _passed_end(day, own, train, position)):
            fault = f"without a stop at {day.words.station(passed)} to join or leave "
            fault += day.words.service(twin.movement)
        elif not twin and came and _is_parted(day, made.get((train, position - 1)), own, came):
            fault = f"without {day.words.service(came.movement)}"
        else:
            continue
        blamed |= {train, other}
        yield Breach(
            f"{day.words.service(own.movement)} runs {day.words.between(*own.way)} {fault}, "
            "to which it is joined",
            [own.movement.id],
            own.way,
            own.departure,
        )


def _passes_alone(run: Run, position: int, twin: Run, theirs: int) -> bool:
    """A feed can have one half pass where the other stops. That is no fault of a plan."""

    def stops(movement: Movement, position: int) -> tuple[bool, bool]:
        """As published, and as planned."""
        made = next(visit for visit in movement.visits if visit.position == position)
        return bool(movement.train and movement.train.calls[position].stops), made.stops

    (was_to, does), (other_was_to, other_does) = (
        stops(run.movement, position),
        stops(twin.movement, theirs),
    )
    return was_to == other_was_to and other_does and not does


def _passed_end(day: Day, run: Run, train: str, position: int) -> str | None:
    """The station at either end of their common way, if it was to stop there and does not."""
    twins, calls = joined_runs(day.case), day.case.train[train].calls
    ends = [position] * ((train, position - 1) not in twins)
    ends += [position + 1] * ((train, position + 1) not in twins)
    passed = (v for v in run.movement.visits if v.position in ends and not v.stops)
    return next(
        (v.station for v in passed if calls[v.position or 0].stops and not day.no_stop_at(v)), None
    )


def _is_parted(day: Day, before: Run | None, run: Run, others: Run) -> bool:
    """Whether both came in together, and the other has not failed there."""
    has_failed = (
        day.failure_of(others.movement) and others.movement.visits[-1].station == run.way[0]
    )
    return bool(before and before.movement is run.movement and not has_failed)
