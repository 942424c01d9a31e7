"""What some producers add to every trip id of their live feed, such as `OR:` or `_20260310`."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from turnout.words import count

_ID, _DATE = "{id}", "{date}"
_A_DATE = r"20\d\d-?[01]\d-?[0-3]\d"
_SAMPLE = 200


@dataclass(frozen=True)
class Affix:
    """The text at the start or the end of an id, or around `{id}`. `{date}` is any date."""

    text: str = ""

    def split(self, name: str) -> tuple[str, str]:
        """The id without it, and the date in it as YYYYMMDD, if it has one."""
        for pattern in self._patterns:
            if match := pattern.fullmatch(name):
                return match["id"], match.groupdict().get("date", "").replace("-", "")
        return name, ""

    @cached_property
    def _patterns(self) -> list[re.Pattern[str]]:
        forms = [self.text] if _ID in self.text else [_ID + self.text, self.text + _ID]
        return [
            re.compile(
                re.escape(form)
                .replace(re.escape(_ID), "(?P<id>.+)", 1)
                .replace(re.escape(_DATE), f"(?P<date>{_A_DATE})", 1)
                .replace(re.escape(_DATE), _A_DATE)
            )
            for form in forms
        ]


def suggestion(unknown: Sequence[str], known: Collection[str], matched: int) -> str | None:
    """If more trips would match without some affix than do as it is."""
    if len(unknown) <= matched:
        return None
    lengths = sorted({len(name) for name in known}, reverse=True)
    sample = unknown[:: len(unknown) // _SAMPLE + 1]
    found = Counter(ends for name in sample for ends in _around(name, known, lengths))
    if not found:
        return None
    [((before, after), _)] = found.most_common(1)
    affix = Affix(re.sub(_A_DATE, _DATE, before + (_ID if before and after else "") + after))
    helped = sum(affix.split(name)[0] in known for name in unknown)
    if helped <= matched:
        return None
    parts = " and ".join(f"“{part}”" for part in (before, after) if part)
    return (
        f"{count(helped, 'trip')} would match without {parts} in the id. To drop that, give "
        f"“{affix.text}” as the trip id affix (--trip-id-affix, or in the live source)."
    )


def _around(name: str, known: Collection[str], lengths: Sequence[int]) -> Iterator[tuple[str, str]]:
    """What stands before and after each known id in it. Part of a number is no id."""
    for length in lengths:
        for start in range(len(name) - length + 1):
            end = start + length
            if name[start:end] in known and not (_in_number(name, start) or _in_number(name, end)):
                yield name[:start], name[end:]


def _in_number(name: str, index: int) -> bool:
    return 0 < index < len(name) and name[index - 1 : index + 1].isdigit()
