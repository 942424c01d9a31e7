"""A network's guesses, in the order in which they are worth confirming."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from app.networks.store.tables import TimetableRow
from app.planning.held import value_of
from app.playbooks.store import reliance
from app.playbooks.store.reliance import Reliance
from app.shared.store.database import Store
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Entry, LineEdit, SectionEdit, StationEdit
from turnout.formats.edits.references import resolved
from turnout.formats.track.geometry import hop
from turnout.formats.track.meetings import meetings
from turnout.model.case import Case
from turnout.model.timetable import Train
from turnout.results.guesses import Guess

_FIRST = ("tracks", "turn", "loop")
"""If one of these is wrong, a plan cannot be carried out at all."""
_FIELDS = (
    *_FIRST,
    *("turn_from", "crossover", "platforms", "siding_units", "depot_units"),
    *("unit_types", "unit_type"),
)


@dataclass(frozen=True)
class Ranked:
    guess: Guess
    value: object
    plans: int
    trains: int
    """That pass its station or section in the day, or are of its line."""

    @property
    def confirmation(self) -> Entry:
        values, subject = {self.guess.field: self.value}, self.guess.subject
        match self.guess.kind:
            case "station":
                return StationEdit.model_validate({"station": subject[0], **values})
            case "section":
                return SectionEdit.model_validate({"between": subject, **values})
        return LineEdit.model_validate({"line": subject[0], **values})


@dataclass(frozen=True)
class Ranking:
    guesses: Sequence[Ranked]
    plans: int
    """Those of the playbooks, one for each section."""
    plans_counted: int
    """Fewer, until a playbook from an earlier release has been gone through."""


def ranking(store: Store, timetable: TimetableRow) -> Ranking:
    """By the plans that rest on each, then the doubtful and grave first, then by trains.

    No plan is counted for what the published day bears out. Nearly every plan uses the second
    track of a main line, which would crowd out the turns that only a plan needs.
    """
    case, plans = store.case(timetable.id), reliance.of_network(store, timetable.network_id)
    resting = _resting(store, case, plans)
    likely = _borne_out(case)
    doubted = Counter({guess: n for guess, n in resting.items() if guess not in likely})
    found = [
        Ranked(guess, value, doubted[_in_order(guess)], trains)
        for guess, value, trains in _guesses(case)
    ]

    def urgency(each: Ranked) -> tuple[object, ...]:
        is_minor = each.guess.field not in _FIRST or _in_order(each.guess) in likely
        return -each.plans, is_minor, -each.trains, each.guess

    found.sort(key=urgency)
    return Ranking(found, len(plans), sum(plan.guesses is not None for plan in plans))


def _borne_out(case: Case) -> set[Guess]:
    """Turns where published trains both end and start, and double track where they meet."""
    network, met = case.network, meetings(case.trains)
    starts, ends = ({train.calls[end].station for train in case.trains} for end in (0, -1))
    turns = (code for code in starts & ends if network.station[code].turn)
    double = (s for s in network.sections if s.tracks == 2 and met[hop(s.a, s.b)])
    return {
        *(Guess("station", (code,), "turn") for code in turns),
        *(_in_order(Guess("section", (s.a, s.b), "tracks")) for s in double),
    }


def _resting(store: Store, case: Case, plans: Sequence[Reliance]) -> Counter[Guess]:
    codes = {each: _codes(store.case(each), case) for each in {p.timetable_id for p in plans}}
    return Counter(
        _in_order(guess, codes[plan.timetable_id]) for plan in plans for guess in plan.guesses or ()
    )


def _codes(then: Case, now: Case) -> dict[str, str]:
    """The stations that a later feed has given another code."""
    before, after = then.network.station, now.network.station
    moved = [code for code in before if code not in after or after[code].name != before[code].name]
    # Edits know how to find a station again. Each carries its place in the list as its name.
    marked = resolved(
        Edits.of(*(StationEdit(station=c, name=str(n)) for n, c in enumerate(moved))), then
    )
    return {moved[int(edit.name)]: edit.station for edit in resolved(marked, now).stations}


def _in_order(guess: Guess, codes: Mapping[str, str] | None = None) -> Guess:
    known = codes if codes and guess.kind != "line" else {}
    return Guess(guess.kind, tuple(sorted(known.get(s, s) for s in guess.subject)), guess.field)


def _guesses(case: Case) -> Iterator[tuple[Guess, object, int]]:
    """Each with its value and its trains."""
    trains = [train for train in case.trains if not train.day]
    calls = Counter(call.station for train in trains for call in train.calls)
    runs = Counter(frozenset((a.station, b.station)) for t in trains for a, b in pairwise(t.calls))
    for station in case.network.stations:
        for field in station.guessed.intersection(_FIELDS):
            guess = Guess("station", (station.code,), field)
            yield guess, value_of(station, field), calls[station.code]
    for section in case.network.sections:
        for field in section.guessed.intersection(_FIELDS):
            guess = Guess("section", (section.a, section.b), field)
            yield guess, value_of(section, field), runs[section.ends]
    typed: dict[str, Train] = {t.line: t for t in case.trains if "unit_type" in t.guessed}
    of_line = Counter(train.line for train in trains)
    for line, train in typed.items():
        yield Guess("line", (line,), "unit_type"), train.unit_type, of_line[line]
