"""What the labels of a matrix say that its rows are: origins or destinations."""

import re
from typing import Literal

from turnout.formats.text import fold

Side = Literal["origins", "destinations"]

FILLERS = {"station", "stations", "stop", "stops", "total", "code", "name", "matrix", "id", "no"}
_WORDS: dict[str, Side] = {
    **dict.fromkeys(("origin", "origins", "from", "entry", "entries", "von"), "origins"),
    **dict.fromkeys(("boarding", "boardings", "origine", "orig", "departure"), "origins"),
    **dict.fromkeys(("destination", "destinations", "to", "exit", "exits"), "destinations"),
    **dict.fromkeys(("alighting", "alightings", "nach", "dest", "arrival"), "destinations"),
}
_IS_ROWS = {
    **dict.fromkeys(("row", "rows", "down", "side", "vertical", "zeile", "zeilen"), True),
    **dict.fromkeys(("column", "columns", "col", "cols", "across", "top", "horizontal"), False),
    **dict.fromkeys(("spalte", "spalten"), False),
}
_LINKS = {"are", "is", "in", "the", "by", "of", "as", "on", "along", "show", "give", "each", "an"}
_OTHER: dict[Side, Side] = {"origins": "destinations", "destinations": "origins"}
_POINTS_RIGHT = re.compile(r"(?:>|→)\s*$")


def sides(text: str) -> list[Side]:
    """Nothing, unless the text is only a label: "Trips to work" says nothing of rows."""
    words = [word for word in fold(text).split() if word not in FILLERS]
    return [_WORDS[word] for word in words] if all(word in _WORDS for word in words) else []


def rows_by_corner(text: str) -> list[Side]:
    """The first of `From \\ To` is the rows, and `Origin ->` the columns."""
    found = sides(text)
    return [_OTHER[found[0]]] if len(found) == 1 and _POINTS_RIGHT.search(text) else found[:1]


def rows_in_words(text: str) -> list[Side]:
    """From `Exits (rows)`, `Columns are origins` or `To → From ↓`."""
    if "↓" in text:
        text = re.sub("→|->", " columns ", text.replace("↓", " rows "))
    words = [word for word in fold(text).split() if word not in FILLERS | _LINKS]
    axes = [place for place, word in enumerate(words) if word in _IS_ROWS]
    ends = [place for place, word in enumerate(words) if word in _WORDS]
    # Each side comes just before its axis, or else each just after.
    for step in (-1, 1):
        if axes and all(axis + step in ends for axis in axes):
            said = ((_WORDS[words[axis + step]], _IS_ROWS[words[axis]]) for axis in axes)
            return [side if is_rows else _OTHER[side] for side, is_rows in said]
    return []
