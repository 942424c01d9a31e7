"""Whole numbers as a planner types them."""

from turnout.formats.cells import readings


def typed_whole(text: str) -> int | None:
    """In a count, the mark of 1,200 or 1.200 can only be for thousands."""
    whole = [int(number) for number in readings(text.strip()).values() if number.is_integer()]
    return max(whole, key=abs, default=None)
