"""Reads a case's stations, sections and walks."""

from collections.abc import Collection, Iterable, Iterator

from turnout.formats.case_columns import split_list
from turnout.formats.case_rows import by_id, guessed, reference
from turnout.formats.tables import Row
from turnout.model.clock import to_seconds
from turnout.model.network import Network, Section, Station, Walk

LONGEST_SECTION_KM = 5000
_DAY_MINUTES = 24 * 60


def read_network(stations: Iterable[Row], sections: Iterable[Row], walks: Iterable[Row]) -> Network:
    rows = by_id(stations, "station")
    return Network(
        tuple(map(_station, rows.values())),
        tuple(map(_section, _links(sections, rows))),
        tuple(map(_walk, _links(walks, rows))),
    )


def _station(row: Row) -> Station:
    if row["lat"] or row["lon"]:
        row.require("lat", "lon")
    transfer = row.number("min_transfer_minutes", most=_DAY_MINUTES)
    return Station(
        code=row["station"],
        name=row["name"] or row["station"],
        lat=row.number("lat", -90, 90),
        lon=row.number("lon", -180, 180),
        turn=row.flag("turn", True),
        platforms=row.whole("platforms", 1, 999),
        spare_units=row.whole("spare_units", most=999) or 0,
        min_transfer_seconds=None if transfer is None else to_seconds(transfer),
        aliases=split_list(row["aliases"]),
        guessed=guessed(row),
    )


def _links(rows: Iterable[Row], stations: Collection[str]) -> Iterator[Row]:
    """The rows that join two known stations for the first time."""
    seen: dict[frozenset[str], int] = {}
    for row in rows:
        ends = frozenset(reference(row, end, stations, "stations.csv") for end in ("from", "to"))
        if row.failed:
            continue
        if len(ends) == 1:
            row.report("to", f"Both ends are {row['to']!r}.")
        elif ends in seen:
            row.report(None, f"Row {seen[ends]} has the same ends. One row serves both directions.")
        else:
            seen[ends] = row.line
            yield row


def _section(row: Row) -> Section:
    row.require("km", "run_minutes")
    km = row.number("km", most=LONGEST_SECTION_KM)
    minutes = row.number("run_minutes", most=_DAY_MINUTES)
    tracks = row.whole("tracks", 1, 99)
    return Section(
        row["from"], row["to"], km or 0.0, to_seconds(minutes or 0), tracks or 2, guessed(row)
    )


def _walk(row: Row) -> Walk:
    row.require("minutes")
    minutes = row.number("minutes", most=_DAY_MINUTES)
    return Walk(row["from"], row["to"], to_seconds(minutes or 0), guessed(row))
