"""A disruption as JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Discriminator, Tag, create_model

from turnout.formats.documents import UNION_TAGS, load_json, validated
from turnout.formats.files import read_bytes
from turnout.formats.lookup import Lookup
from turnout.formats.night import DAY, Night
from turnout.model.case import Case
from turnout.model.situation import Situation
from turnout.model.value import omitted_if
from turnout.troubles.disruption import TROUBLES, Disruption
from turnout.troubles.entry import Clock, Entry
from turnout.troubles.fleet_cut import FleetCut, FleetEntry
from turnout.troubles.restriction import Restriction
from turnout.troubles.trouble import Trouble
from turnout.words import clock


class _Times(Entry):
    now: Clock | None = omitted_if(None)
    """Without it, the disruption is known in advance."""
    until: Clock | None = omitted_if(None)
    """The end of the window for decisions. By default, two hours after the last period of trouble,
    and with a late train at least 150 minutes after the start."""


def _list_of(kind: type[Trouble]) -> Any:
    return tuple[kind.ENTRY, ...]  # type: ignore[name-defined]


_ONE, _SEVERAL = UNION_TAGS
_Fleet = Annotated[
    Annotated[FleetEntry, Tag(_ONE)] | Annotated[tuple[FleetEntry, ...], Tag(_SEVERAL)],
    Discriminator(lambda cuts: _SEVERAL if isinstance(cuts, list | tuple) else _ONE),
]
_LISTS: dict[str, Any] = {
    k.KEY: (_list_of(k), omitted_if(())) for k in TROUBLES if k is not FleetCut
}
_File: Any = create_model(
    "File", __base__=_Times, **_LISTS, fleet=(_Fleet | None, omitted_if(None))
)


class DisruptionFile(_File):
    """Each kind of trouble has its list. `fleet` is one cut, or a list of them."""


def read_disruption(path: Path | str, case: Case) -> Disruption:
    return parse_disruption(load_json(read_bytes(Path(path)), str(path)), case, str(path))


def parse_disruption(data: Mapping[str, Any], case: Case, file: str | None = None) -> Disruption:
    """Each problem's `field` is a path such as `closures[0].end` or `closures[0].between[1]`."""
    written = validated(DisruptionFile, data, file)
    lookup, found = Lookup(case, written.now, file), {}
    for lookup.entry, kind, entry in _entries(written):
        if trouble := kind.read(entry, lookup):
            found[lookup.entry] = trouble
    disruption = Disruption.of(*found.values(), now=written.now, until=written.until)
    if _is_in_the_night(disruption, case):
        disruption = _after_midnight(disruption)
    situation = Situation(case, disruption)
    for lookup.entry, trouble in zip(found, disruption.troubles, strict=True):
        if fault := trouble.fault(situation):
            lookup.report(*fault)
    lookup.entry = ""
    if disruption.until is not None and not lookup.problems.count:
        lookup.check_order(situation.start, disruption.until, "until")
    lookup.problems.raise_if_any()
    return disruption


def disruption_to_json(disruption: Disruption, case: Case) -> dict[str, Any]:
    lists: dict[str, Any] = {
        kind.KEY: [each.written(case) for each in getattr(disruption, kind.KEY)]
        for kind in TROUBLES
    }
    cuts = lists.pop(FleetCut.KEY)
    now, until = (None if t is None else clock(t) for t in (disruption.now, disruption.until))
    fleet = cuts[0] if len(cuts) == 1 else cuts or None
    written = DisruptionFile.model_validate(lists | {"now": now, "until": until, "fleet": fleet})
    return dict(written.model_dump(mode="json"))


def _entries(written: Any) -> Iterator[tuple[str, type[Trouble], Entry]]:
    for kind in TROUBLES:
        key = "fleet" if kind is FleetCut else kind.KEY
        entries = getattr(written, key) or ()
        if isinstance(entries, Entry):
            yield key, kind, entries
        else:
            yield from ((f"{key}[{n}]", kind, entry) for n, entry in enumerate(entries))


def _is_in_the_night(disruption: Disruption, case: Case) -> bool:
    """Whether its times are those of the clock, when the day's last trains are still out."""
    periods: list[Restriction | FleetCut] = [*disruption.restrictions, *disruption.cuts]
    times = [time for period in periods for time in (period.start, period.end)]
    times += [] if disruption.now is None else [disruption.now]
    if not times or not Night(case).holds(min(times), max(times)):
        return False
    named = [delay.train for delay in disruption.delays] + [f.train for f in disruption.failures]
    return all(case.train[train].arrival >= DAY for train in named)


def _after_midnight(disruption: Disruption) -> Disruption:
    def later(time: int | None) -> int | None:
        return time + DAY if time is not None and time < DAY else time

    return Disruption.of(
        *(
            replace(r, start=r.start + DAY, end=r.end + DAY, latest_end=later(r.latest_end))
            for r in disruption.restrictions
        ),
        *disruption.delays,
        *(replace(cut, start=cut.start + DAY, end=cut.end + DAY) for cut in disruption.cuts),
        now=later(disruption.now),
        until=later(disruption.until),
    )
