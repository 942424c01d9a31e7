"""Keeps a spreadsheet from running exported text as a formula.

Such text gets an apostrophe in front, which reading takes off again. Text that already has
apostrophes before its sign gets one more, so that it too comes back as it was.

In a feed for passengers an apostrophe would show, and an id must stay what other programs know.

There a name gets an invisible U+2060 in front. An id gets `_`, in the live feeds too, but only if
it starts with `=`, or starts with another sign and has a `(`, `|` or `!`.
"""

import re

_RISKY = re.compile(r"(?![-+]\d+(?:\.\d+)?\Z)['\s]*[-=+@]")
_GUARD = re.compile(r"'\s*[-=+@]")
_UNSEEN = "\N{WORD JOINER}"
_RUNNING_ID = re.compile(r"_*\s*(?:=|[-+@].*[(|!])", re.DOTALL)


def guarded_name(name: str) -> str:
    """It looks the same, as what goes in front has no width."""
    return _UNSEEN + name if _RISKY.match(name) and not name.startswith("'") else name


def guarded_id(id: str) -> str:
    """Only one that is written as a formula, or that could call something. `-7aQ` stays."""
    return f"_{id}" if _RUNNING_ID.match(id) else id


def guarded(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text, 1) else text


def has_guards(text: str) -> bool:
    return "'" in text and _GUARD.search(text) is not None
