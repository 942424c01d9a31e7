"""Finds the station that a person means."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches

from turnout.formats.problems import listed
from turnout.formats.text import fold
from turnout.model.network import Network, Station

_FILLERS = {"station", "stn", "bahnhof", "gare", "stazione", "estacion"}
_SHORTEST_PREFIX = 3


class StationFinder:
    """Raises ValueError, with suggestions, where the text means no station or several."""

    def __init__(self, network: Network) -> None:
        self._stations = network.station
        self._names = self._index(lambda station: [_bare(station.name)])
        self._spellings: list[tuple[Callable[[str], str], dict[str, list[str]]]] = [
            (str, self._index(lambda station: [station.code])),
            (str, self._index(lambda station: station.aliases)),
            (str, self._index(lambda station: [station.name])),
            (fold, self._index(lambda s: map(fold, (s.code, s.name, *s.aliases)))),
            (_bare, self._names),
        ]

    def knows(self, text: str) -> bool:
        return bool(self._spelled(text))

    def exactly(self, text: str) -> str:
        """By code, alias or whole name, whatever the case, accents and punctuation."""
        return self._only(text, self._spelled(text))

    def find(self, text: str) -> str:
        """As `exactly`, or else by the start of a name."""
        return self._only(text, self._spelled(text) or self._starting(_bare(text)))

    def suggestions(self, text: str) -> str:
        """A sentence to add to a message, with its leading space; empty if nothing is close."""
        bare = _bare(text)
        known = self._names | self._index(lambda station: [fold(station.name)])
        names = [name for name in known if len(bare) >= _SHORTEST_PREFIX and bare in name]
        names += get_close_matches(bare, known)
        codes = self._spelled(text) + [code for name in names for code in known[name]]
        codes += get_close_matches(text.upper(), self._stations, cutoff=0.65)
        return f" Did you mean {self._listed(list(dict.fromkeys(codes))[:3])}?" if codes else ""

    def _index(self, keys: Callable[[Station], Iterable[str]]) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for station in self._stations.values():
            for key in set(keys(station)) - {""}:
                index.setdefault(key, []).append(station.code)
        return index

    def _spelled(self, text: str) -> list[str]:
        matches = (index.get(spell(text.strip())) for spell, index in self._spellings)
        return next(filter(None, matches), [])

    def _starting(self, start: str) -> list[str]:
        if len(start) < _SHORTEST_PREFIX:
            return []
        return [c for name, codes in self._names.items() if name.startswith(start) for c in codes]

    def _only(self, text: str, codes: list[str]) -> str:
        if not text.strip():
            raise ValueError("Name a station.")
        if not codes:
            raise ValueError(f"There is no station {text!r}.{self.suggestions(text)}")
        if len(codes) > 1:
            raise ValueError(f"{text!r} could be {self._listed(codes)}. Say which.")
        return codes[0]

    def _listed(self, codes: Iterable[str]) -> str:
        return listed((f"{self._stations[code].name} ({code})" for code in codes), "or")


def _bare(name: str) -> str:
    return " ".join(word for word in fold(name).split() if word not in _FILLERS)
