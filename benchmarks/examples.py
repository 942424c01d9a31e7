"""The Vaud example, with each of its disruptions."""

from pathlib import Path

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.situation import Situation

VAUD = Path(__file__).parent.parent / "examples" / "vaud"


def vaud() -> dict[str, Situation]:
    case = read_case(VAUD)
    files = sorted((VAUD / "disruptions").glob("*.json"))
    return {file.stem: Situation(case, read_disruption(file, case)) for file in files}
