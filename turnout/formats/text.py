"""From bytes to text, and from text to a form in which spellings compare equal."""

import logging
import re
import unicodedata

from bs4.dammit import UnicodeDammit

from turnout.errors import InputError, Problem

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WINDOWS = "windows-1252"

# It warns of an empty or damaged file, which the reader's own message explains better.
logging.getLogger("bs4.dammit").setLevel(logging.ERROR)


def _decoded(data: bytes) -> UnicodeDammit:
    """By its mark, if it has one. Statistical detectors misread short UTF-8 tables."""
    return UnicodeDammit(data, user_encodings=["utf-8", _WINDOWS])


def is_unicode(data: bytes) -> bool:
    return _is_unicode(_decoded(data))


def _is_unicode(found: UnicodeDammit) -> bool:
    is_whole = not found.contains_replacement_characters
    return not found.markup or (is_whole and str(found.original_encoding).startswith("utf-"))


def decode(data: bytes, file: str | None) -> str:
    """The text, with every line ending in a plain newline."""
    if data.startswith(_WORKBOOKS):
        raise InputError(Problem("This is a workbook or a zip. Save it as plain text.", file))
    found = _decoded(data)
    text = (found.unicode_markup or "").rstrip("\x00\x1a")
    if "\x00" in text or not (_is_unicode(found) or found.original_encoding == _WINDOWS):
        raise InputError(Problem("This is not text that can be read. Save it as UTF-8.", file))
    return re.sub(r"\r(?:\r*\n)?", "\n", text.replace("\ufeff", "").replace("\N{WORD JOINER}", ""))


_PLAIN = str.maketrans("øłıđðħŧ", "oliddht") | str.maketrans({"æ": "ae", "œ": "oe", "þ": "th"})
"""Letters that have no accent to take off, as they are typed without their keys."""


def fold(text: str) -> str:
    """Lower case, no accents, and single spaces in place of punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    return " ".join(re.findall(r"[^\W_]+", bare.translate(_PLAIN)))
