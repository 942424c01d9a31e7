"""What a step can ask. A verb's entry has no defaults, so that a new one answers every question."""

from typing import Literal, NamedTuple

Verb = Literal["end", "start", "hold", "divert", "add", "skip", "stop", "retime", "shorten"]


class Meaning(NamedTuple):
    needs: set[Literal["call", "time", "route", "rejoin"]]
    changes_a_stop: bool
    """The driver must then be told in time, and it cannot be for the call where a train starts."""
    is_settled_at_origin: bool
    """Once the train has set out, it can no longer be withdrawn. Others can, until their call."""
    withdrawn: str
    """What a train does at the call once the order is taken back."""


MEANING: dict[Verb, Meaning] = {
    "end": Meaning(
        {"call"}, changes_a_stop=False, is_settled_at_origin=False, withdrawn="does not end at"
    ),
    "start": Meaning(
        {"call"},
        changes_a_stop=False,
        is_settled_at_origin=False,
        withdrawn="no longer starts at",
    ),
    "hold": Meaning(
        {"call", "time"},
        changes_a_stop=False,
        is_settled_at_origin=False,
        withdrawn="is not held at",
    ),
    "divert": Meaning(
        {"call", "route", "rejoin"},
        changes_a_stop=False,
        is_settled_at_origin=False,
        withdrawn="is not diverted at",
    ),
    "add": Meaning(
        {"time", "route"},
        changes_a_stop=False,
        is_settled_at_origin=True,
        withdrawn="does not run",
    ),
    "skip": Meaning(
        {"call"}, changes_a_stop=True, is_settled_at_origin=True, withdrawn="does stop at"
    ),
    "stop": Meaning(
        {"call"}, changes_a_stop=True, is_settled_at_origin=True, withdrawn="does not stop at"
    ),
    "retime": Meaning(
        {"call", "time"},
        changes_a_stop=False,
        is_settled_at_origin=True,
        withdrawn="keeps its published time at",
    ),
    "shorten": Meaning(
        {"call"}, changes_a_stop=False, is_settled_at_origin=True, withdrawn="leaves no unit at"
    ),
}
