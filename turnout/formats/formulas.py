"""Keeps a spreadsheet from running exported text as a formula.

Such text gets an apostrophe in front, which reading takes off again. Text that already has
apostrophes before its sign gets one more, so that it too comes back as it was.
"""

import re

_RISKY = re.compile(r"(?![-+]\d+(?:\.\d+)?\Z)['\s]*[-=+@]")
_GUARD = re.compile(r"'\s*[-=+@]")


def guarded(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text, 1) else text


def has_guards(text: str) -> bool:
    return "'" in text and _GUARD.search(text) is not None
