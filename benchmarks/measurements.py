"""Timing some work, and printing a table of figures."""

from collections.abc import Callable, Iterable, Sequence
from statistics import median
from time import process_time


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
