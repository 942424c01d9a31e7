"""Station names as a dispatcher says them."""

import re
from collections import Counter
from collections.abc import Mapping

_PLATFORM = re.compile(
    r"[\s,:(–-]+(?:(?:north|south|east|west|in|out)bound(?: platform)?"
    r"|(?:platform|track|gleis|voie|quai|binario|spoor|and[eé]n)\s+(?:\d+\w?|[a-z]))\)?$",
    re.IGNORECASE,
)
_STATION_WORD = re.compile(
    r"^(?:gare d[e'’]|bahnhof|stazione(?: di)?|estaci[oó]n(?: de)?|station)\b\s*(?=\w)"
    r"|\s+(?:(?:railway|rail|train|underground|metro) )?(?:station|bahnhof)$",
    re.IGNORECASE,
)
_LONGEST_ABBREVIATION = 4
_INITIALS = re.compile(
    r"\b(?!(?:St|Sts|Mt|Ft|Pt|Rd|Dr|Ln|Ct|Pl|Pk|Sq|Jct|Ctr|Hts|Blvd|Bf|Hbf|Bhf|Str)\b)"
    r"(?:[B-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,3}|I[ivx]|[VX]?[Ii]ii|[VX]i{1,2})\b"
)
"""Short words with no vowel, but for the usual abbreviations; and Roman numerals."""


def tidied(name: str) -> str:
    """On one line, and in mixed case if the feed writes it in capitals."""
    name = " ".join(name.split())
    longest = max(map(len, re.findall(r"[^\W\d]+", name)), default=0)
    if not name.isupper() or longest <= _LONGEST_ABBREVIATION:
        return name
    name = _INITIALS.sub(lambda m: m[0].upper(), name.title())
    return re.sub(r"(?<=\w['’])S\b|(?<=\d)(?:St|Nd|Rd|Th)\b", lambda m: m[0].lower(), name)


def without_platform(name: str) -> str:
    return _PLATFORM.sub("", name)


def spoken_names(names: Mapping[str, str], agency: str) -> dict[str, str]:
    # Such as "Oak Hill Coastline Station", and the "_1" that editors add to a repeated name.
    suffix = re.compile(rf"(?:_\d+)+$|\s+{re.escape(agency)} station$", re.IGNORECASE)
    spoken = {code: suffix.sub("", without_platform(name)) for code, name in names.items()}
    # Where few names hold the word, as "Union Station" does, it is part of the name.
    if 2 * sum(bool(_STATION_WORD.search(name)) for name in spoken.values()) > len(spoken):
        spoken = {code: _without_station_word(name) for code, name in spoken.items()}
    return {code: tidied(name) or code for code, name in spoken.items()}


def told_apart(names: Mapping[str, str], lines: Mapping[str, Counter[str]]) -> dict[str, str]:
    """Stations of one name take that of their main line too, or failing that their code."""
    uses = Counter(names.values())
    by_line = {
        code: f"{name} (line {lines[code].most_common(1)[0][0]})" if uses[name] > 1 else name
        for code, name in names.items()
    }
    uses = Counter(by_line.values())
    return {c: name if uses[name] == 1 else f"{names[c]} ({c})" for c, name in by_line.items()}


def _without_station_word(name: str) -> str:
    bare = _STATION_WORD.sub("", name)
    return bare if len(bare) > 1 and not bare.isdigit() else name
