"""The fields that bring counts of passengers, on the import's form and on the demand page."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import File as FileField
from fastapi import UploadFile

from app.shared.pages.context import Text
from turnout.formats.demand import DemandOptions
from turnout.formats.demand.options import MEANINGS, pairs
from turnout.formats.documents import validated

Upload = Annotated[UploadFile | None, FileField()]
_PLAIN = ("times", "rows", "sheet", "encoding", "days", "figures")


@dataclass(frozen=True)
class CountsForm:
    demand: Upload = None
    profile: Upload = None
    times: Text = ""
    rows: Text = ""
    sheet: Text = ""
    encoding: Text = ""
    days: Text = ""
    figures: Text = ""
    only: Text = ""
    """A line for each column, such as `month=2026-03`."""
    add_up: Text = ""
    """A line for each column."""
    column_origin: Text = ""
    column_destination: Text = ""
    column_passengers: Text = ""
    column_station: Text = ""
    column_boardings: Text = ""
    column_alightings: Text = ""
    column_hour: Text = ""
    column_start: Text = ""
    column_end: Text = ""
    column_exit_time: Text = ""
    column_date: Text = ""
    column_month: Text = ""

    @classmethod
    def showing(cls, options: DemandOptions) -> Self:
        texts = {name: str(getattr(options, name) or "") for name in _PLAIN}
        texts |= {f"column_{meaning}": header for meaning, header in options.columns.items()}
        texts["only"] = "\n".join(f"{header}={value}" for header, value in options.only.items())
        texts["add_up"] = "\n".join(options.add_up)
        return cls(None, None, **texts)

    @property
    def columns(self) -> dict[str, str]:
        typed = {meaning: getattr(self, f"column_{meaning}").strip() for meaning in MEANINGS}
        return {meaning: header for meaning, header in typed.items() if header}

    def options(self) -> DemandOptions:
        given = {name: getattr(self, name).strip() or None for name in _PLAIN} | {
            "columns": self.columns,
            "only": pairs(self.only.splitlines(), "only"),
            "add_up": [header for header in self.add_up.splitlines() if header.strip()],
        }
        return validated(DemandOptions, given, None)
