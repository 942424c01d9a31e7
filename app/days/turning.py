"""Moving a network to the day that has come, and putting away what ended with the one before."""

import datetime as dt

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.days.store.timetables import timetable_on
from app.log.store.events import TURNOUT
from app.log.store.state import State, state_of
from app.log.store.tables import Kind
from app.log.store.writing import Writer, until_in_turn, writing
from app.networks.store import networks
from app.networks.store.service_hours import service_hours
from app.networks.store.tables import TimetableRow
from app.reports.report import report_of
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from turnout.errors import InputError


@until_in_turn
def up_to_date(store: Store, network_id: int) -> State:
    """Every reader comes through here, so none sees yesterday, whichever server was running."""
    state = state_of(store, network_id)
    day = _day_due(store, state)
    last_tried = state.missing.day if state.missing else state.day
    is_due = day > last_tried or state.is_unsettled
    if not is_due or networks.find(store, network_id).archived_at:
        return state
    _turn(store, state, day)
    return state_of(store, network_id)


def _day_due(store: Store, state: State) -> dt.date:
    hours = service_hours(store, state.timetable_id)
    if not state.follows_clock or hours.running_day() <= state.day:
        return state.day
    working = state.working.get(state.day)
    services = adoptions.plan(store, working).services if working else ()
    return hours.running_day(max((each.calls[-1].arrival or 0 for each in services), default=0))


def _turn(store: Store, state: State, day: dt.date) -> None:
    timetable: TimetableRow | None = None
    try:
        timetable = timetable_on(store, state.network_id, day)
        text = f"{day:%A} {day} runs on timetable version {timetable.version}"
    except InputError as error:
        text = f"There is no timetable for {day:%A} {day}. {error.problems[0].cause}"
    plans = [store.kept(AdoptionRow, a) for own, a in state.working.items() if own < day]
    reports = (store.kept(DisruptionRow, each.version_id) for each in state.open.values())
    over = [row for row in reports if _is_over(store, row, day)]
    with writing(store, state, TURNOUT) as log:
        _put_away(log, plans, over)
        if timetable is None:
            log.add(Kind.NO_DAY, text, day=day)
        else:
            kind = Kind.TIMETABLE if day == state.day else Kind.DAY
            log.add(kind, text, day=day, timetable_id=timetable.id)


def _is_over(store: Store, row: DisruptionRow, day: dt.date) -> bool:
    """What was reported on a day of the past was an exercise, and goes no further than that."""
    first = store.kept(DisruptionRow, row.incident_id)
    written_on = service_hours(store, row.timetable_id).running_day(at=first.created_at)
    is_exercise = (written_on - (first.day or written_on)).days > 1
    return (is_exercise and day >= written_on) or report_of(store, row.id).ends_before(store, day)


def _put_away(log: Writer, plans: list[AdoptionRow], reports: list[DisruptionRow]) -> None:
    for plan in plans:
        text = f"The plan “{plan.summary}” expired with its day"
        log.add(Kind.EXPIRED, text, day=plan.day, adoption_id=plan.id)
    for row in reports:
        log.add(Kind.LAPSED, f"{row.name} ended with its day", **row.in_log)
