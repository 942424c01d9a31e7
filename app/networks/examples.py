"""The networks and disruptions that come with Turnout."""

from pathlib import Path

from sqlalchemy.orm import Session

from app.live import rehearsals
from app.live.store import sources
from app.networks.store import networks
from app.networks.store.tables import RemovedExampleRow
from app.reports.report import Report
from app.reports.store.tables import Purpose
from app.shared import resources
from app.shared.settings import Settings
from app.shared.store.database import Store, take_turn
from app.solves.queue import queue_solve
from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption

FEATURED_NETWORK = "vaud"
FEATURED_DISRUPTION = "lau-ren-sudden"
REHEARSAL = "rehearsal"
_BY = "(examples)"


def load_examples(store: Store, settings: Settings) -> None:
    """Adds those that are new here, and queues the solve that a first visit is offered."""
    folders = (path.parent for path in resources.folder("examples").glob("*/stations.csv"))
    for folder in sorted(folders, key=lambda folder: (folder.name != FEATURED_NETWORK, folder)):
        with store.transaction() as session:
            # Two servers may start at once.
            take_turn(session.connection(), "examples")
            if _is_new(session, folder.name):
                _load(session, settings, folder)
    with store.transaction() as session:
        take_turn(session.connection(), "examples")
        _set_up_rehearsal(session, resources.folder("examples") / FEATURED_NETWORK)


def _is_new(session: Session, example: str) -> bool:
    return not (networks.example_id(session, example) or session.get(RemovedExampleRow, example))


def _set_up_rehearsal(session: Session, folder: Path) -> None:
    """Its clock stands still, so that it waits for its first visitor and costs one short solve."""
    network_id = networks.example_id(session, folder.name)
    if network_id and _is_new(session, REHEARSAL) and not sources.rehearsal_of(session, network_id):
        case = read_case(folder)
        scene = read_disruption(folder / f"{REHEARSAL}.json", case)
        rehearsals.prepare(
            session, network_id, case, _BY, scene.now or 0, 0, scene.delays, REHEARSAL
        )


def _load(session: Session, settings: Settings, folder: Path) -> None:
    case = read_case(folder)
    timetable = networks.create(session, networks.unnumbered(case), case, _BY, folder.name)
    # Lists show the newest first, so the featured one goes in last.
    files = sorted(
        folder.glob("disruptions/*.json"),
        key=lambda file: (file.stem != FEATURED_DISRUPTION, file),
        reverse=True,
    )
    for file in files:
        report = Report(timetable.id, timetable.date, read_disruption(file, case))
        row = report.add(session, case, Purpose.WHAT_IF, example=file.stem)
        if (folder.name, file.stem) == (FEATURED_NETWORK, FEATURED_DISRUPTION):
            queue_solve(session, settings, row.id)
