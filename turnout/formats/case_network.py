"""Reads a case's stations, sections, walks and links."""

from collections.abc import Collection, Iterable, Iterator

from turnout.formats.case_columns import split_list
from turnout.formats.case_rows import by_id, flag_if_given, guessed, reference
from turnout.formats.problems import listed
from turnout.formats.tables import Row
from turnout.model.clock import to_seconds
from turnout.model.network import Link, LinkKind, Network, Section, Station, Walk

LONGEST_SECTION_KM = 5000
_DAY_MINUTES = 24 * 60
_LINK_KINDS: dict[str, LinkKind] = {"road": "road", "walk": "walk"}


def read_network(
    stations: Iterable[Row], sections: Iterable[Row], walks: Iterable[Row], links: Iterable[Row]
) -> Network:
    rows = by_id(stations, "station")
    network = Network(
        tuple(map(_station, rows.values())),
        tuple(map(_section, _joining(sections, rows))),
        tuple(map(_walk, _joining(walks, rows))),
        tuple(map(_link, _joining(links, rows))),
    )
    for station in network.stations:
        if fault := fault_in_sides(network, station):
            rows[station.code].report("turn_from", fault)
    return network


def fault_in_sides(network: Network, station: Station) -> str | None:
    """Why trains cannot come from one of the sides that `turn_from` names."""
    neighbours = network.neighbours[station.code]
    for side in station.turn_from:
        if side not in neighbours:
            names = (f"{network.station[code].name} ({code})" for code in neighbours)
            known = f" Its neighbours are {listed(names)}." if neighbours else ""
            other = network.station[side].name if side in network.station else repr(side)
            return f"No section joins {other} to {station.name}.{known}"
    return None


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
        loop=flag_if_given(row, "loop"),
        crossover=flag_if_given(row, "crossover"),
        turn_from=split_list(row["turn_from"]),
        siding_units=row.whole("siding_units", most=999),
        depot_units=row.whole("depot_units", most=999),
    )


def _joining(rows: Iterable[Row], stations: Collection[str]) -> Iterator[Row]:
    """The rows that join two known stations for the first time, or the first of their kind."""
    seen: dict[tuple[frozenset[str], str], int] = {}
    for row in rows:
        ends = frozenset(reference(row, end, stations, "stations.csv") for end in ("from", "to"))
        if row.failed:
            continue
        key = ends, row["kind"].casefold()
        if len(ends) == 1:
            row.report("to", f"Both ends are {row['to']!r}.")
        elif key in seen:
            row.report(None, f"Row {seen[key]} has the same ends. One row serves both directions.")
        else:
            seen[key] = row.line
            yield row


def _section(row: Row) -> Section:
    row.require("km", "run_minutes")
    km = row.number("km", most=LONGEST_SECTION_KM)
    minutes = row.number("run_minutes", most=_DAY_MINUTES)
    tracks = row.whole("tracks", 1, 99)
    return Section(
        row["from"],
        row["to"],
        km or 0.0,
        to_seconds(minutes or 0),
        tracks or 2,
        guessed(row),
        split_list(row["unit_types"]),
    )


def _walk(row: Row) -> Walk:
    row.require("minutes")
    minutes = row.number("minutes", most=_DAY_MINUTES)
    return Walk(row["from"], row["to"], to_seconds(minutes or 0), guessed(row))


def _link(row: Row) -> Link:
    row.require("kind", "minutes")
    kind = _LINK_KINDS.get(row["kind"].casefold())
    if row["kind"] and kind is None:
        row.report("kind", f"This must be road or walk, not {row['kind']!r}.")
    minutes = row.number("minutes", most=_DAY_MINUTES)
    return Link(row["from"], row["to"], kind or "road", to_seconds(minutes or 0))
