"""Numbers, times and yes or no, as people and spreadsheets write them."""

import math
import re
from functools import lru_cache

_YES = {"true", "yes", "y", "t", "wahr", "vrai"}
_NO = {"false", "no", "n", "f", "falsch", "faux"}
_PLAIN = str.maketrans("−\xa0\u2009\u202f\uff0e\uff0c", "-   .,")


def _number(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{groups} '’]\d{{3}})+|\d+"
    return re.compile(rf"([-+]?)({whole})?(?:[{mark}](\d*))?([eE][-+]?\d{{1,3}})?")


_NUMBERS = {".": _number(".", ","), ",": _number(",", ".")}


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, float]:
    """What a number means under each decimal mark that fits it: `1,250` has two readings."""
    found = {}
    for mark, pattern in _NUMBERS.items():
        match = pattern.fullmatch(text.translate(_PLAIN))
        if match and (match[2] or match[3]):
            whole = re.sub(r"\D", "", match[2] or "0")
            value = float(f"{match[1]}{whole}.{match[3] or 0}{match[4] or ''}")
            if math.isfinite(value):
                found[mark] = value
    return found


@lru_cache(maxsize=64)
def parse_flag(text: str) -> bool:
    word, numbers = text.casefold(), readings(text).values()
    if word in _YES or 1 in numbers:
        return True
    if word in _NO or 0 in numbers:
        return False
    raise ValueError(f"{text!r} is neither 1 nor 0")
