"""Making a playbook, and reading it as a ranking of sections by harm."""

import zlib
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

from sqlalchemy.orm import Session

from app.networks.clock import busiest_hour
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.playbooks.store import playbooks
from app.playbooks.store.playbooks import Entry, EntryState
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.reports.report import Report
from app.reports.store.tables import Purpose
from app.shared import limits
from app.shared.settings import Settings
from app.shared.store import audit, idempotency
from app.shared.store.database import ConflictError, NotFoundError, Store, require
from app.solves import solve_order
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.network import Network, Section
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

USUAL_MINUTES = 60
MOST_MINUTES = 24 * 60

State = Literal["running", "stopped", "done"]


@dataclass(frozen=True)
class PlaybookOrder:
    start: str | None = None
    """By default, the busiest hour's."""
    minutes: int = USUAL_MINUTES
    seconds: float | None = None
    evaluations: int | None = None
    """For each section. With neither, a search takes the server's usual time."""


@dataclass(frozen=True)
class Playbook:
    row: PlaybookRow
    entries: list[Entry]
    """Those that are done come first, the most harmful first."""
    in_use: TimetableRow

    @cached_property
    def ranks(self) -> dict[int, int]:
        """By the id of each entry that is done, from 1."""
        return {entry.id: rank for rank, entry in enumerate(self.entries, 1) if entry.outcome}

    @cached_property
    def counts(self) -> Counter[EntryState]:
        return Counter(entry.state for entry in self.entries)

    @property
    def state(self) -> State:
        if self.counts["waiting"] or self.counts["running"]:
            return "running"
        return "stopped" if self.counts["stopped"] else "done"

    @property
    def progress(self) -> float:
        begun = (e.job.progress or 0 for e in self.entries if e.job and e.state == "running")
        return (self.counts["done"] + self.counts["failed"] + sum(begun)) / len(self.entries)

    @property
    def revision(self) -> str:
        """It changes when any entry's state does."""
        return f"{zlib.crc32(str([(entry.id, entry.state) for entry in self.entries]).encode()):x}"

    @property
    def is_out_of_date(self) -> bool:
        return self.row.timetable.version != self.in_use.version

    def done(self, entry_id: int) -> Entry:
        for entry in self.entries:
            if entry.id == entry_id and entry.outcome:
                return entry
        raise NotFoundError(f"Playbook {self.row.id} has no finished entry {entry_id}.")


def find(store: Store, playbook_id: int) -> Playbook:
    return read(store, store.get(PlaybookRow, playbook_id))


def read(store: Store, row: PlaybookRow) -> Playbook:
    in_use = networks.current_timetable(store, row.timetable.network_id)
    return Playbook(row, sorted(playbooks.entries(store, row), key=_by_harm), in_use)


def _by_harm(entry: Entry) -> tuple[float, ...]:
    if entry.outcome is None:
        return 1, ("failed", "running", "waiting", "stopped").index(entry.state)
    return 0, -entry.outcome.passenger_minutes, -entry.outcome.passenger_minutes_holding


def start(store: Store, settings: Settings, network_id: int, order: PlaybookOrder, by: str) -> int:
    timetable = networks.current_timetable(store, network_id)
    case = store.case(timetable.id)
    limits.check_solve_time(order.seconds)
    terms = solve_order.SolveOrder(order.seconds, order.evaluations)
    budget, closures = terms.budget(settings.solve_seconds), _closures(case, order)
    with store.transaction() as session:
        _check_can_begin(session, network_id)
        playbook = PlaybookRow(
            timetable_id=timetable.id,
            start=closures[0].start,
            end=closures[0].end,
            seconds=budget.seconds,
            evaluations=budget.evaluations,
        )
        session.add(playbook)
        for closure in closures:
            _add_entry(session, playbook, case, closure)
        audit.add(session, by, "playbook.start", f"playbook {playbook.id}, of network {network_id}")
        idempotency.note(session, playbook.id)
    feed(store)
    return playbook.id


def stop(store: Store, playbook_id: int, by: str) -> None:
    """One that is not running stays as it is."""
    if find(store, playbook_id).state == "running":
        with store.transaction() as session:
            playbooks.stop(session, require(session, PlaybookRow, playbook_id))
            audit.add(session, by, "playbook.stop", f"playbook {playbook_id}")


def retry(store: Store, playbook_id: int, by: str) -> None:
    """Solves the entries that failed or were stopped."""
    playbook = find(store, playbook_id)
    if playbook.counts["failed"] or playbook.counts["stopped"]:
        with store.transaction() as session:
            _check_can_begin(session, playbook.in_use.network_id, but=playbook_id)
            playbooks.resume(session, require(session, PlaybookRow, playbook_id))
            audit.add(session, by, "playbook.retry", f"playbook {playbook_id}")
        feed(store)


def feed(store: Store) -> None:
    most = limits.read_limits()
    playbooks.feed(store, most.queued_jobs, most.solve_seconds)


def left_out(network: Network) -> list[Section]:
    """A closure takes the shortest way between two stations, so these cannot be named."""
    return [s for s in network.sections if network.shortest_path(s.a, s.b) != (s.a, s.b)]


def _check_can_begin(session: Session, network_id: int, but: int | None = None) -> None:
    networks.check_in_use(networks.hold(session, network_id))
    if (other := playbooks.under_way(session, network_id)) and other.id != but:
        period = f"{format_minute(other.start)}–{format_minute(other.end)}"
        raise ConflictError(f"The playbook for {period} is being made. Wait for it, or stop it.")


def _closures(case: Case, order: PlaybookOrder) -> list[Closure]:
    """The sections with the most trains come first, as their entries are the most wanted."""
    unnamed = left_out(case.network)
    sections = [section for section in case.network.sections if section not in unnamed]
    like = _first_closure(case, sections[0], order)
    trains = Counter(
        frozenset((call.station, following.station))
        for train in case.trains
        for call, following in pairwise(train.calls)
        if like.start <= call.departure < like.end
    )
    if not trains:
        period = f"from {format_minute(like.start)} to {format_minute(like.end)}"
        raise InputError(Problem(f"No train runs {period}. Choose another time.", field="start"))
    sections.sort(key=lambda section: -trains[section.ends])
    return [replace(like, stations=(section.a, section.b)) for section in sections]


def _first_closure(case: Case, section: Section, order: PlaybookOrder) -> Closure:
    """Its time is read as a report's is, so that 00:30 is in the night after the service day."""
    if not 1 <= order.minutes <= MOST_MINUTES:
        raise InputError(Problem(f"Give from 1 to {MOST_MINUTES:,} minutes.", field="minutes"))
    now = order.start or format_minute(busiest_hour(case))
    try:
        written = {"now": now, "closures": [{"between": [section.a, section.b]}]}
        begins = parse_disruption(written, case).closures[0].start
    except InputError as error:
        raise InputError(*(replace(each, field="start") for each in error.problems)) from None
    return Closure((section.a, section.b), begins, begins + 60 * order.minutes)


def _add_entry(session: Session, playbook: PlaybookRow, case: Case, closure: Closure) -> None:
    sudden = Disruption((closure,), now=closure.start)
    report = Report(playbook.timetable_id, case.settings.date, sudden)
    row = report.add(session, case, Purpose.PLAYBOOK)
    session.add(EntryRow(playbook_id=playbook.id, stations=closure.stations, disruption_id=row.id))
