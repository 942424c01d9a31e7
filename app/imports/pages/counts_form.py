"""The fields that bring counts of passengers, on the import's form and on the demand page."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import File as FileField
from fastapi import UploadFile

from app.shared.pages.context import Text
from turnout.formats.demand import DemandOptions
from turnout.formats.documents import validated

Upload = Annotated[UploadFile | None, FileField()]


@dataclass(frozen=True)
class CountsForm:
    demand: Upload = None
    profile: Upload = None
    times: Text = ""
    rows: Text = ""
    sheet: Text = ""
    encoding: Text = ""

    @classmethod
    def showing(cls, options: DemandOptions) -> Self:
        return cls(**options.model_dump(exclude_none=True))

    def options(self) -> DemandOptions:
        typed = {name: getattr(self, name).strip() for name in DemandOptions.model_fields}
        return validated(DemandOptions, {name: text or None for name, text in typed.items()}, None)
