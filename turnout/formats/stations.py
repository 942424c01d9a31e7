"""Finds the station that a person means."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property

from turnout.formats.problems import listed
from turnout.formats.text import fold
from turnout.model.network import Network, Station

JUNCTION_PREFIX = "junction-"
"""Of the code of a junction that an import adds. No train stops there."""
_FILLERS = {"station", "stn", "bahnhof", "gare", "stazione", "estacion"}
_SHORTEST_PREFIX = 3
_LONGEST_ABBREVIATION = 4
_MOST_SUGGESTIONS = 3


class StationFinder:
    """Raises ValueError, with suggestions, where the text means no station or several."""

    def __init__(self, network: Network) -> None:
        self._stations = network.station
        self._names = self._index(lambda station: [bare(station.name)])
        self._spellings: list[tuple[Callable[[str], str], dict[str, list[str]]]] = [
            (str, self._index(lambda station: [station.code])),
            (str, self._index(lambda station: station.aliases)),
            (str, self._index(lambda station: [station.name])),
            (fold, self._index(lambda s: map(fold, (s.code, s.name, *s.aliases)))),
            (bare, self._names),
        ]

    def knows(self, text: str) -> bool:
        return bool(self.spelled(text))

    def find(self, text: str) -> str:
        """By code, alias, name or the start of a name, whatever the case and accents."""
        if not text.strip():
            raise ValueError("Name a station.")
        codes = self.spelled(text) or self._starting(bare(text))
        if len(codes) != 1:
            raise ValueError(self._fault(text, codes, self.likely(text)))
        return codes[0]

    def fault(self, text: str, suggestions: Sequence[str]) -> str:
        """Why the text is not the whole code, alias or name of one station."""
        return self._fault(text, self.spelled(text), suggestions)

    def suggestions(self, text: str) -> str:
        """A sentence to add to a message, with its leading space; empty if nothing is close."""
        return self._suggesting(self.likely(text))

    def likely(self, text: str) -> list[str]:
        """The codes of the few stations that the text comes nearest to."""
        plain, known = bare(text), self._known
        words = f" {plain} "
        names = [name for name in known if len(plain) >= _SHORTEST_PREFIX and plain in name]
        names += sorted((name for name in known if f" {name} " in words), key=len, reverse=True)
        names += self._abbreviated(plain) + get_close_matches(plain, known)
        codes = self.spelled(text) + self._numbered(plain)
        codes += [code for name in names for code in known[name]]
        codes += get_close_matches(text.upper(), self._stations, cutoff=0.65)
        return list(dict.fromkeys(codes))[:_MOST_SUGGESTIONS]

    @cached_property
    def _known(self) -> dict[str, list[str]]:
        return self._names | self._index(lambda station: [fold(station.name)])

    def _numbered(self, plain: str) -> list[str]:
        """A spreadsheet makes 7 of 007."""
        codes = self._stations if plain.isdecimal() else ()
        return [code for code in codes if code.lstrip("0") == plain.lstrip("0")]

    def _abbreviated(self, plain: str) -> list[str]:
        """Names that have these few letters in order: first those that start words with them."""
        if not 1 < len(plain) <= _LONGEST_ABBREVIATION:
            return []
        letters = list(map(re.escape, plain))
        patterns = (
            r"\w* ".join(letters) + r"\w*$",
            "".join(letters),
            r".* ".join(letters),
            r"\w* ".join(reversed(letters)) + r"\w*$",
            r".*".join(letters),
            r".* " + r".*".join(letters),
        )

        def looseness(name: str) -> tuple[int, int]:
            """MT is Montgomery before MacArthur, as its letters come sooner."""
            found = re.match(r".*?".join(letters), name)
            return found.end() if found else len(name), len(name)

        names = sorted(self._names, key=looseness)
        return [name for pattern in patterns for name in names if re.match(pattern, name)]

    def _index(self, keys: Callable[[Station], Iterable[str]]) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for station in self._stations.values():
            for key in set(keys(station)) - {""}:
                index.setdefault(key, []).append(station.code)
        return index

    def spelled(self, text: str) -> list[str]:
        matches = (index.get(spell(text.strip())) for spell, index in self._spellings)
        return next(filter(None, matches), [])

    def _starting(self, start: str) -> list[str]:
        if len(start) < _SHORTEST_PREFIX:
            return []
        return [c for name, codes in self._names.items() if name.startswith(start) for c in codes]

    def _fault(self, text: str, codes: Sequence[str], suggestions: Sequence[str]) -> str:
        if codes:
            return f"{text!r} could be {self._listed(codes)}. Say which."
        return f"There is no station {text!r}.{self._suggesting(suggestions)}"

    def _suggesting(self, codes: Sequence[str]) -> str:
        return f" Did you mean {self._listed(codes)}?" if codes else ""

    def _listed(self, codes: Iterable[str]) -> str:
        return listed((f"{self._stations[code].name} ({code})" for code in codes), "or")


def bare(name: str) -> str:
    return " ".join(word for word in fold(name).split() if word not in _FILLERS)


def spelling(text: str) -> str:
    """The same for texts that differ only in case, accents and punctuation."""
    return fold(text) or text
