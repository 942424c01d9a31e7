"""A timetable as it came, with a planner's edits and counts: the case that is solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from turnout.formats.demand import Counts
from turnout.formats.demand.matching import Unmapped
from turnout.formats.demand.reader import read_demand
from turnout.formats.edits import Edits
from turnout.formats.edits.applying import Edited, apply_edits
from turnout.formats.edits.document import Key
from turnout.formats.edits.references import resolved
from turnout.formats.edits.wording import described
from turnout.formats.notes import Notes, about
from turnout.formats.track.geometry import hop
from turnout.formats.track.meetings import meetings
from turnout.model.case import Case
from turnout.words import count

_MOST_REASONS = 10


@dataclass(frozen=True)
class Base:
    """A day of a feed, or an uploaded case, before any edit."""

    case: Case
    notes: Notes = field(default_factory=Notes)
    unserved: tuple[str, ...] = ()
    """Ids and names of the feed's stops that the case does not have."""


@dataclass(frozen=True)
class Assembled:
    case: Case
    notes: Notes
    demand_notes: Notes
    """Those of the notes that are about passengers."""
    edits: Edits
    """In the ids of this case."""
    unapplied: Mapping[Key, str]
    unmapped: tuple[Unmapped, ...]


def assemble(
    base: Base, edits: Edits, counts: Counts | None, stored: Edits | None = None
) -> Assembled:
    """With `stored`, the edits are being made in place of those, and are checked for slips."""
    edits = resolved(edits, base.case)
    edited = apply_edits(base.case, edits, None if stored is None else resolved(stored, base.case))
    case, notes = edited.case, base.notes + _about_edits(edits, edited, base.case)
    own = Notes()
    unmapped: tuple[Unmapped, ...] = ()
    if counts is not None:
        names = {edit.name: edit.station for edit in edits.names}
        reading = read_demand(counts, case, names, base.unserved, own)
        unmapped = reading.unmapped
        marks = list(case.settings.guessed)
        if reading.demand:
            marks = [mark for mark in marks if mark.partition(".")[0] != "demand"]
        guessed = tuple(dict.fromkeys((*marks, *reading.guessed)))
        settings = case.settings.model_copy(update={"guessed": guessed})
        case = replace(case, settings=settings, demand=reading.demand or case.demand)
    own += _about_gaps(case)
    return Assembled(case, notes + own, own, edits, edited.unapplied, unmapped)


def _about_edits(edits: Edits, edited: Edited, before: Case) -> Notes:
    notes = Notes()
    entries = list(edits.entries())
    if applied := len(entries) - len(edited.unapplied):
        notes.read.append(f"Applied {count(applied, 'edit')}.")
    aside = [entry for entry in entries if entry.key in edited.unapplied]
    for entry in aside[:_MOST_REASONS]:
        text, why = described(entry, edits.known_as), edited.unapplied[entry.key]
        notes.dropped.append(f"Set aside the edit “{text}”. {why}")
    if more := len(aside[_MOST_REASONS:]):
        notes.dropped.append(f"Set aside {count(more, 'more edit')}.")
    gone = [train.name for train in before.trains if train.id not in edited.case.train]
    notes.dropped += about(gone, "train", "Dropped {} that stay within a merged station")
    sentence = "Pooled the units of {} whose next train now has another unit type"
    notes.dropped += about(
        [edited.case.train[id].name for id in edited.unlinked], "train", sentence
    )
    kept = {plan.name for plan in edited.case.contingency_plans}
    kept |= {edit.name for edit in edits.contingency_plans}
    unfit = [plan.name for plan in before.contingency_plans if plan.name not in kept]
    notes.dropped += about(unfit, "contingency plan", "Set aside {} that the edits have undone")
    if not any(edit.rows for edit in edits.duties):
        left = {duty.id for duty in edited.case.duties}
        undone = [duty.id for duty in before.duties if duty.id not in left]
        notes.dropped += about(undone, "run", "Set aside {} that the edits have undone")
    if not any(edit.rows for edit in edits.rotations):
        left = {own.unit for own in edited.case.rotations}
        undone = [own.unit for own in before.rotations if own.unit not in left]
        notes.dropped += about(undone, "rotation", "Set aside {} that the edits have undone")
    notes.guessed += _about_single_track(edits, edited.case)
    return notes


def _about_single_track(edits: Edits, case: Case) -> list[str]:
    if not any(edit.tracks == 1 for edit in edits.sections):
        return []
    met = meetings(case.trains)
    names = [
        " – ".join(case.network.station[code].name for code in (section.a, section.b))
        for section in case.network.sections
        if section.tracks == 1 and met[hop(section.a, section.b)]
    ]
    return about(names, "single-track section", "Took published trains to cross in a loop on {}")


def _about_gaps(case: Case) -> Notes:
    notes = Notes()
    if case.demand_is_estimated:
        total = count(sum(row.passengers for row in case.demand), "passenger")
        notes.guessed.append(
            f"Estimated {total} from the timetable, for want of counts. Passenger figures can "
            "rank plans, but are not a forecast."
        )
    if all(train.capacity is None for train in case.trains):
        notes.guessed.append("No capacity was given, so no train is ever full.")
    return notes
