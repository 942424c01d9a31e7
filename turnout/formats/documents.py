"""JSON and TOML documents: from bytes to validated values, with faults in plain words."""

import json
import tomllib
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from turnout.errors import InputError, Problem
from turnout.formats.problems import Problems, did_you_mean, listed
from turnout.formats.text import decode

Model = TypeVar("Model", bound=BaseModel)

_TOO_DEEP = "This cannot be read: its lists or tables are nested too deeply."
_CAUSES = {
    "json_invalid": _TOO_DEEP,
    "missing": "This is missing.",
    "model_type": "This must be an object, with names and values.",
    "tuple_type": "This must be a list.",
    "string_type": "This must be text, in quotes.",
    "int_from_float": "This must be a whole number.",
    "int_parsing": "This must be a whole number.",
    "int_type": "This must be a whole number.",
    "float_parsing": "This must be a number.",
    "float_type": "This must be a number.",
    "bool_parsing": "This must be true or false.",
    "bool_type": "This must be true or false.",
}


UNION_TAGS = "(one)", "(several)"
"""For a key that takes one entry or a list. They are no part of a fault's place."""


def load_json(data: bytes, file: str | None) -> Any:
    text = decode(data, file)
    if not text.strip():
        raise InputError(Problem("The file is empty.", file))
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON. {error.msg} at column {error.colno}."
        raise InputError(Problem(cause, file, error.lineno)) from error
    except RecursionError as error:
        raise InputError(Problem(_TOO_DEEP, file)) from error
    except ValueError as error:
        raise InputError(Problem(f"This JSON cannot be read: {error}.", file)) from error


def load_toml(data: bytes, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(data, file))
    except tomllib.TOMLDecodeError as error:
        raise InputError(Problem(f"This is not valid TOML. {error}.", file)) from error
    except RecursionError as error:
        raise InputError(Problem(_TOO_DEEP, file)) from error
    except ValueError as error:  # such as a number with thousands of digits
        raise InputError(Problem(f"This TOML cannot be read: {error}.", file)) from error


def refuse_newer(document: object, known: int, file: str) -> None:
    """Comes before validation, which would bury the one real cause under its effects."""
    version = document.get("format_version") if isinstance(document, dict) else None
    if isinstance(version, int | float) and version > known:
        cause = f"This is format {version}, and this Turnout reads up to {known}. Upgrade Turnout."
        raise InputError(Problem(cause, file, field="format_version"))


def validated(model: type[Model], document: object, file: str | None) -> Model:
    try:
        # As JSON, because a bare number is a time only when code passes it.
        return model.model_validate_json(json.dumps(document, default=_plain))
    except RecursionError as error:  # Dotted names nest to any depth, and are read without fault.
        raise InputError(Problem(_TOO_DEEP, file)) from error
    except ValidationError as error:
        problems = Problems()
        for fault in error.errors():
            fault["loc"] = tuple(part for part in fault["loc"] if part not in UNION_TAGS)
            problems.add(Problem(_cause(fault, model), file, field=field_path(fault["loc"])))
        problems.raise_if_any()
        raise


def _plain(value: Any) -> object:
    return dict(value) if hasattr(value, "keys") else str(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"{key!r} is given twice in one object")
    return document


def field_path(place: Sequence[int | str]) -> str | None:
    """Such as `closures[0].end`."""
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
    return path.removeprefix(".") or None


def _cause(fault: ErrorDetails, model: type[BaseModel]) -> str:
    if fault["type"] == "extra_forbidden":
        *within, key = fault["loc"]
        known = _keys(model, within)
        hint = did_you_mean(str(key), known) or f" Known here: {listed(known, most=12)}."
        return f"Unknown name.{hint}"
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "This must")
    return _CAUSES.get(fault["type"], f"{message}.")


def _keys(annotation: Any, within: Sequence[int | str]) -> list[str]:
    """The names that the model at this place knows."""
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return [key for inner in get_args(annotation) for key in _keys(inner, within)]
    names = [part for part in within if isinstance(part, str)]
    fields = annotation.model_fields
    return _keys(fields[names[0]].annotation, names[1:]) if names else list(fields)
