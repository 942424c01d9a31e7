"""A result as JSON."""

from pathlib import Path

from turnout.formats.documents import load_json, refuse_newer, validated
from turnout.formats.files import read_bytes, write_bytes
from turnout.model.result import RESULT_FORMAT_VERSION, Result


def write_result(result: Result, path: Path | str) -> None:
    write_bytes(Path(path), result.model_dump_json().encode() + b"\n")


def read_result(path: Path | str) -> Result:
    document = load_json(read_bytes(Path(path)), str(path))
    refuse_newer(document, RESULT_FORMAT_VERSION, str(path))
    return validated(Result, document, str(path))
