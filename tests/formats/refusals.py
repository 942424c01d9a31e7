"""Spoiling a file, and the message with which a reader refuses it."""

import pytest

from turnout.errors import InputError


def refusal(read, *arguments, **options):
    """The message with which a reader refuses its input."""
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
