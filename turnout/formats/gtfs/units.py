"""Guesses which unit works which train."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from turnout.formats.gtfs.groups import connected
from turnout.formats.gtfs.trips import Trip
from turnout.formats.notes import Notes, about
from turnout.formats.track.geometry import Hop, hop
from turnout.model.timetable import Train
from turnout.words import count


def with_next(trains: list[Train], trips: Mapping[str, Trip], notes: Notes) -> list[Train]:
    """From `block_id` alone. Without it, any unit at a station may work the next train."""
    blocks: dict[str, list[Train]] = defaultdict(list)
    for train in sorted(trains, key=lambda train: (train.departure, train.arrival)):
        # The trains of a repeated trip have other ids, and cannot all be one unit.
        if train.id in trips and trips[train.id].block:
            blocks[trips[train.id].block].append(train)
    following = {}
    broken = []
    for block in blocks.values():
        for train, then in pairwise(block):
            if then.calls[0].station == train.calls[-1].station and then.departure >= train.arrival:
                following[train.id] = then.id
            else:
                broken.append(train.id)
    if following:
        notes.guessed.append(
            f"Took the next train of {count(len(following), 'train')} from block_id."
        )
    else:
        notes.guessed.append("No block_id links two trains, so units are pooled at each station.")
    notes.dropped += about(
        broken, "train", "Left {} unlinked whose block goes on elsewhere or earlier"
    )
    return [
        replace(train, next=following[train.id], guessed=train.guessed | {"next"})
        if train.id in following
        else train
        for train in trains
    ]


def with_unit_types(trains: list[Train], notes: Notes) -> list[Train]:
    """Lines have one type of unit if they share a section, or if a unit goes on as the other."""
    line = {train.id: train.line for train in trains}
    links = {(train.line, line[train.next]) for train in trains if train.next}
    first_user: dict[Hop, str] = {}
    for train in trains:
        for a, b in pairwise(train.calls):
            links.add((train.line, first_user.setdefault(hop(a.station, b.station), train.line)))
    groups = sorted(connected(sorted(set(line.values())), links), key=len, reverse=True)
    unit_type = {name: f"type {n}" for n, group in enumerate(groups, 1) for name in group}
    if len(groups) > 1:
        notes.guessed.append(f"Guessed {len(groups)} unit types, for lines that share no section.")
    return [
        replace(train, unit_type=unit_type[train.line], guessed=train.guessed | {"unit_type"})
        for train in trains
    ]
