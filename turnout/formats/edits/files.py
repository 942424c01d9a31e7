"""Edits from a file: all of them as JSON, or the mapped names as a table."""

from pathlib import Path

from turnout.formats.case_rows import by_id
from turnout.formats.documents import load_json, validated
from turnout.formats.edits.document import Edits
from turnout.formats.files import File, read_bytes
from turnout.formats.headers import Columns, likeliest_sheet
from turnout.formats.problems import Problems
from turnout.formats.tables import Table
from turnout.formats.workbooks import sheets_of

_NAMES = Columns(
    ("name", "station"),
    synonyms={
        "name": ("code", "alias", "abbreviation", "station code"),
        "station": ("station name", "stop id", "means"),
    },
)


def read_names(file: File) -> Edits:
    """A table of names and their stations. With no station, a name's passengers are left out."""
    problems = Problems()
    sheets = sheets_of(file.content, file.name)
    sheet = likeliest_sheet(sheets, _NAMES)
    rows = by_id(Table(sheet, _NAMES, problems), "name")
    problems.raise_if_any()
    names = [{"name": name, "station": row["station"] or None} for name, row in rows.items()]
    return validated(Edits, {"names": names}, file.name)


def read_edits(path: Path | str) -> Edits:
    return validated(Edits, load_json(read_bytes(Path(path)), str(path)), str(path))
