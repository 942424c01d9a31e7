"""A count of things that someone has typed as text."""

from turnout.formats.cells import readings


def as_count(value: object) -> object:
    """The mark in `1,200` or `1.200` can only be for thousands. Anything else stays as it is."""
    numbers = readings(value.strip()).values() if isinstance(value, str) else ()
    whole = [int(number) for number in numbers if number.is_integer()]
    return max(whole) if whole else value
