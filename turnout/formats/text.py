"""From bytes to text, and from text to a form in which spellings compare equal."""

import codecs
import re
import unicodedata

from turnout.errors import InputError, Problem

FALLBACK_ENCODING = "cp1252"

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def encoding_of(data: bytes) -> str:
    """By its mark, else UTF-8 if it fits, else Western Windows. Detectors do no better."""
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return FALLBACK_ENCODING
    return "utf-8"


def decode(data: bytes, file: str | None) -> str:
    """The text, with every line ending in a plain newline."""
    if data.startswith(_WORKBOOKS):
        raise InputError(Problem("This is a workbook or a zip. Save it as plain text.", file))
    try:
        text = data.decode(encoding_of(data)).rstrip("\x00\x1a")
    except UnicodeDecodeError:
        text = "\x00"
    if "\x00" in text:
        raise InputError(Problem("This is not text that can be read. Save it as UTF-8.", file))
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", ""))


def fold(text: str) -> str:
    """Lower case, no accents, and single spaces in place of punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    return " ".join(re.findall(r"[^\W_]+", bare))
