"""What a planner can do about a network's rotations. Each makes a version."""

from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.shared.sandbox import files as readers
from app.shared.sandbox.running import FILES
from app.shared.store.database import ConflictError, Store
from turnout.formats.edits import Edits
from turnout.formats.edits.document import RotationsEdit
from turnout.formats.files import File


def load(store: Store, by: str, network_id: int, file: File) -> TimetableRow:
    case = store.case(networks.current_timetable(store, network_id).id)
    table = FILES.run(file.name, readers.rotations, file, case)
    return revisions.amend(store, by, network_id, Edits.of(table))


def make_up(store: Store, by: str, network_id: int) -> TimetableRow:
    case = store.case(networks.current_timetable(store, network_id).id)
    if any(own.source == "given" for own in case.rotations):
        raise ConflictError("This timetable has real rotations. Made-up ones would not be used.")
    edit = RotationsEdit(name="made up", made_up=True)
    return revisions.amend(store, by, network_id, Edits.of(edit))


def take_back(store: Store, by: str, network_id: int) -> TimetableRow:
    """Those that came with the feed or the case stay."""
    latest = networks.current_timetable(store, network_id)
    return revisions.take_back(store, by, latest, lambda entry: isinstance(entry, RotationsEdit))
