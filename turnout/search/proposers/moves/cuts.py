"""Moves that decide which trains turn, wait or do not run."""

from dataclasses import replace

from turnout.actions.turn import trains_back
from turnout.compiled import NONE
from turnout.scores.operator import LATE
from turnout.search.carrying_on import cancelled
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft, nearest_cut
from turnout.search.proposers.moves.move import Start


def turn_at_station(start: Start) -> Draft | None:
    """Trains from one side, of one line or of all, turn at another station."""
    if not (chosen := start.crossing()):
        return None
    space, draft = start.space, start.draft
    station = space.station_of[start.near(chosen.ends)]
    all_lines, cut_only = start.chance(0.35), start.chance(0.8)
    changes: dict[Crossing, Cut | None] = {}
    for crossing in space.crossings:
        if crossing.track != chosen.track or not (all_lines or crossing.line == chosen.line):
            continue
        cut, end = draft.cut_at(crossing), space.call_at(crossing.ends, station)
        if end != NONE and (cut or (crossing.is_hit and not cut_only)):
            changes[crossing] = Cut(end, cut.start if cut else crossing.starts[0])
    return draft.recut(changes)


def hold_from(start: Start) -> Draft | None:
    """Trains turn until some moment, and wait for the reopening from then on."""
    if not (chosen := start.crossing()):
        return None
    all_lines, both_sides = start.chance(0.5), start.chance(0.7)
    moment = chosen.time + start.chance(0.5)
    return start.draft.recut(
        {
            crossing: _like_the_others(start, crossing) if crossing.time < moment else None
            for crossing in start.space.crossings
            if crossing.trouble is chosen.trouble
            and (all_lines or crossing.line == chosen.line)
            and (both_sides or crossing.track == chosen.track)
        }
    )


def turn_pair(start: Start) -> Draft | None:
    """A train and an opposite one turn onto each other's remainders, or both run through."""
    if not (chosen := start.crossing()):
        return None
    draft, any_line = start.draft, start.chance(0.3)
    is_cut = draft.cut_at(chosen) is not None
    opposite = [
        other
        for other in start.space.crossings
        if other.trouble is chosen.trouble
        and other.track != chosen.track
        and (any_line or other.line == chosen.line)
        and (draft.cut_at(other) is not None) == is_cut
    ]
    if not opposite:
        return None
    pair = chosen, start.near(sorted(opposite, key=lambda other: abs(other.time - chosen.time)))
    return draft.recut({each: None if is_cut else _like_the_others(start, each) for each in pair})


def turn_one(start: Start) -> Draft | None:
    """One train turns, turns elsewhere, or runs through."""
    if not (chosen := start.crossing()):
        return None
    cut = start.draft.cut_at(chosen)
    if start.chance(0.5):
        return start.draft.recut({chosen: None if cut else _like_the_others(start, chosen)})
    moved = Cut(start.near(chosen.ends), cut.start if cut else chosen.starts[0])
    return start.draft.recut({chosen: moved})


def move_start(start: Start) -> Draft | None:
    """The remainder of one train, or of each on its line, leaves nearer units to others."""
    if not (chosen := start.crossing()):
        return None
    space, whole_line = start.space, start.chance(0.5)
    station = space.station_of[
        chosen.starts[-1] if start.chance(0.2) else start.near(chosen.starts)
    ]
    changes: dict[Crossing, Cut | None] = {}
    for crossing in space.crossings if whole_line else [chosen]:
        if (crossing.line, crossing.track) == (chosen.line, chosen.track):
            cut, call = start.draft.cut_at(crossing), space.call_at(crossing.starts, station)
            if cut and call != NONE:
                changes[crossing] = Cut(cut.end, call)
    return start.draft.recut(changes)


def turn_late_train(start: Start) -> Draft | None:
    """A late train turns before its terminus, onto a train that was to come back from there."""
    space, delays = start.space, start.tally.delays
    late = [train for train in space.trains if delays[train] > LATE]
    if not late:
        return None
    return _turn_short(start, start.dice.choices(late, delays[late].tolist())[0])


def turn_any_train(start: Start) -> Draft | None:
    """The same for one that need not be late, which saves the end of a line both ways."""
    trains = start.space.trains
    return _turn_short(start, start.dice.choice(trains)) if trains else None


def _turn_short(start: Start, train: int) -> Draft | None:
    space, delays = start.space, start.tally.delays
    last = space.index.first_call[train + 1] - 1
    ends = [e for e in space.options.ends(train, last - 1) if space.is_in_window[e]]
    if not ends:
        return None
    end = start.near(ends) if start.chance(0.5) else start.dice.choice(ends)
    cuts = {Cut(end, last)}
    for call in trains_back(space.scheduler, end, int(start.due["arrival"][end] + delays[train]))[
        :4
    ]:
        first = space.index.first_call[space.train_of[call]]
        if space.station_of[first] == space.station_of[last] and space.options.is_open[first]:
            cuts.add(Cut(first, call))
            break
    return replace(start.draft, cuts=start.draft.cuts | cuts)


def cancel(start: Start) -> Draft | None:
    """A train runs no further than it must."""
    space, crossing = start.space, start.crossing()
    if crossing and start.chance(0.7):
        return cancelled(start.space, start.draft, [crossing.train])
    return (
        cancelled(start.space, start.draft, [start.dice.choice(space.trains)])
        if space.trains
        else None
    )


def cancel_line(start: Start) -> Draft | None:
    """One line leaves the track to the others for as long as it would be cut."""
    if not (chosen := start.crossing()):
        return None
    own = [c for c in start.space.crossings if c.line == chosen.line and c.time <= chosen.time]
    return cancelled(start.space, start.draft, [crossing.train for crossing in own])


def _like_the_others(start: Start, crossing: Crossing) -> Cut | None:
    """The cut that it has, or else that of the nearest train of its line and side."""
    space, draft = start.space, start.draft
    for other in space.alike(crossing):
        if cut := draft.cut_at(other):
            end = space.call_at(crossing.ends, space.station_of[cut.end])
            resume = space.call_at(crossing.starts, space.station_of[cut.start])
            if NONE not in (end, resume):
                return Cut(end, resume)
    return nearest_cut(crossing)
