"""Splits the lines of a CSV file into cells, so that no stray quote swallows later rows."""

import csv
from collections.abc import Iterator, Sequence


def split_line(line: str, separator: str) -> list[str]:
    """One line on its own, taking a quote that does not enclose a cell as a plain letter."""
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        cells = [_unquoted(cell.strip()) for cell in line.split(separator)]
    return [cell.strip() for cell in cells]


def records(
    lines: Sequence[str], start: int, separator: str, width: int
) -> Iterator[tuple[int, list[str] | None]]:
    """Each row from `start` on with its line number. Its cells are None if they are unclear."""
    while start < len(lines):
        cells: list[str] | None
        length = 1
        if '"' not in lines[start]:
            cells = list(map(str.strip, lines[start].split(separator)))
        elif quoted := _quoted_record(lines, start, separator, width):
            cells, length = quoted
        else:
            cells = split_line(lines[start], separator)
            cells = cells if len(cells) == width else None
        yield start + 1, cells
        start += length


def _quoted_record(
    lines: Sequence[str], start: int, separator: str, width: int
) -> tuple[list[str], int] | None:
    rest = (lines[index] + "\n" for index in range(start, len(lines)))
    reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    # A cell may hold a line break, but not what looks like whole rows.
    if any("\n" in cell and cell.count(separator) >= max(1, width - 1) for cell in cells):
        return None
    return [cell.strip() for cell in cells], reader.line_num


def _unquoted(cell: str) -> str:
    enclosed = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"') if enclosed else cell
