"""The base of the values that are read from and written to JSON or TOML."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


def omitted_if(default: object) -> Any:
    """A field that is left out of files while it has this default."""
    return Field(default=default, exclude_if=lambda value: value == default)
