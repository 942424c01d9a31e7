"""What the benchmarks share."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from time import process_time

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.situation import Situation

VAUD = Path(__file__).parent.parent / "examples" / "vaud"


def vaud() -> dict[str, Situation]:
    case = read_case(VAUD)
    files = sorted((VAUD / "disruptions").glob("*.json"))
    return {file.stem: Situation(case, read_disruption(file, case)) for file in files}


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median processor time, after one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        before = process_time()
        work()
        times.append(process_time() - before)
    return median(times)


def table(heads: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    """In Markdown, row by row as they are worked out."""
    print(f"| {' | '.join(heads)} |\n|---|{'--:|' * (len(heads) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()
