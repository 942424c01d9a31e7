"""The networks and disruptions that come with Turnout."""

from pathlib import Path

from sqlalchemy.orm import Session

from app import resources
from app.desk.reporting import add_disruption, queue_solve
from app.settings import Settings
from app.store import networks
from app.store.database import Store, take_turn
from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption

FEATURED_NETWORK = "vaud"
FEATURED_DISRUPTION = "lau-ren-sudden"


def load_examples(store: Store, settings: Settings) -> None:
    """Adds those that are missing, and queues the solve that a first visit opens on."""
    folders = (path.parent for path in resources.folder("examples").glob("*/stations.csv"))
    for folder in sorted(folders, key=lambda folder: (folder.name != FEATURED_NETWORK, folder)):
        with store.transaction() as session:
            # Two servers may start at once.
            take_turn(session.connection(), "examples")
            if not networks.has_example(session, folder.name):
                _load(session, settings, folder)


def _load(session: Session, settings: Settings, folder: Path) -> None:
    case = read_case(folder)
    timetable = networks.first_version(case, example=folder.name)
    session.add(timetable)
    session.flush()
    # Lists show the newest first, so the featured one goes in last.
    files = sorted(
        folder.glob("disruptions/*.json"),
        key=lambda file: (file.stem != FEATURED_DISRUPTION, file),
        reverse=True,
    )
    for file in files:
        disruption = read_disruption(file, case)
        row = add_disruption(session, timetable.id, case, disruption, example=file.stem)
        if (folder.name, file.stem) == (FEATURED_NETWORK, FEATURED_DISRUPTION):
            queue_solve(session, settings, row.id)
