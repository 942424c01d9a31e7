"""The bases of what the API reads and writes."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

Clock = Annotated[str, Field(examples=["07:05"])]


class Answer(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


class Order(BaseModel):
    # A misspelt "seconds" must not turn into the default.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def like(example: object) -> Any:
    """A required field, with an example for the docs."""
    return Field(examples=[example])


def shown_as(**example: Any) -> ConfigDict:
    """The body that the API's page offers. Otherwise it would make up every optional field."""
    return ConfigDict(json_schema_extra={"examples": [example]})
