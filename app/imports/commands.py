"""`turnout import`: a case from a GTFS feed."""

import datetime
import re
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from turnout.errors import InputError, Problem


def import_feed(
    feed: Annotated[Path, typer.Argument(metavar="GTFS", help="The feed: a zip or a folder.")],
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The service day to import.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="CASE", help="A folder, or a name ending in .zip or .xlsx."
        ),
    ],
    demand: Annotated[
        Path | None,
        typer.Option(help="Counts, as CSV or a workbook. Without them, demand is estimated."),
    ] = None,
    capacity: Annotated[
        int | None, typer.Option(help="Passengers that a train holds. By default, no limit.")
    ] = None,
    routes: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Route ids or names. By default, all rail and metro."),
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="What to call the case. By default, the operator's name.")
    ] = None,
    profile: Annotated[
        Path | None, typer.Option(help="Each hour's share, for counts of a whole day.")
    ] = None,
    demand_times: Annotated[
        str | None, typer.Option(metavar="entry|exit", help="When passengers were counted.")
    ] = None,
    demand_rows: Annotated[
        str | None,
        typer.Option(metavar="origins|destinations", help="What the rows of a matrix are."),
    ] = None,
    demand_sheet: Annotated[
        str | None, typer.Option(help="The workbook's sheet, if several hold counts.")
    ] = None,
    demand_encoding: Annotated[
        str | None, typer.Option(help="Such as cp1250. By default, Unicode or else cp1252.")
    ] = None,
    demand_column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MEANING=HEADER",
            help="Which column holds origin, destination, passengers, station, boardings, "
            "alightings, hour, start, end, exit_time, date or month. Repeat it for each.",
        ),
    ] = None,
    demand_only: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=VALUE", help="Read only the rows that have this value."),
    ] = None,
    demand_add_up: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER", help="A column of days or months whose rows to add up."),
    ] = None,
    demand_days: Annotated[
        int | None, typer.Option(help="The days that each figure covers. By default, one.")
    ] = None,
    demand_figures: Annotated[
        str | None,
        typer.Option(
            metavar="counts|running", help="Whether figures are counters' running totals."
        ),
    ] = None,
    demand_names: Annotated[
        Path | None, typer.Option(help="A table of name and station, for names in the counts.")
    ] = None,
    edits: Annotated[
        Path | None, typer.Option(help="A JSON file of what the feed does not say.")
    ] = None,
) -> None:
    """Make a case from one day of a GTFS feed."""
    from turnout.formats.cases import check_destination, write_case
    from turnout.formats.demand import DemandOptions
    from turnout.formats.demand.options import pairs
    from turnout.formats.documents import validated
    from turnout.formats.edits import Edits, read_edits, read_names
    from turnout.formats.files import read_file
    from turnout.formats.gtfs import import_gtfs

    day = _day(date)
    check_destination(output)
    try:
        given = {
            "times": demand_times,
            "rows": demand_rows,
            "sheet": demand_sheet,
            "encoding": demand_encoding,
            "columns": pairs(demand_column or (), "columns"),
            "only": pairs(demand_only or (), "only"),
            "add_up": demand_add_up or (),
            "days": demand_days,
            "figures": demand_figures,
        }
        options = validated(DemandOptions, given, None)
    except InputError as error:
        flagged = (Problem(p.cause, field=_flag(p.field or "")) for p in error.problems)
        raise InputError(*flagged) from None
    known = read_edits(edits) if edits else Edits()
    names = read_names(read_file(demand_names)) if demand_names else Edits()
    with Console(stderr=True).status("Opening the feed") as status:
        imported = import_gtfs(
            feed,
            day,
            demand=demand,
            capacity=capacity,
            routes=_names(routes),
            name=name,
            on_progress=status.update,
            profile=profile,
            demand_options=options,
            edits=Edits.of(*known.entries(), *names.entries(), known_as=known.known_as),
        )
        status.update("Writing the case")
        write_case(imported.case, output)
    _summarise(imported.case.settings.name, imported.notes, output)


def _flag(field: str) -> str:
    name = re.split(r"\W", field)[0]
    return f"--demand-{'column' if name == 'columns' else name.replace('_', '-')}"


def _day(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text.strip())
    except ValueError as error:
        cause = f"{text!r} is not a date; write YYYY-MM-DD, such as 2026-03-10."
        raise InputError(Problem(cause, field="--date")) from error


def _names(routes: str | None) -> list[str] | None:
    if routes is None:
        return None
    names = [name.strip() for name in routes.split(",") if name.strip()]
    if not names:
        raise InputError(Problem("Name at least one route.", field="--routes"))
    return names


def _summarise(name: str, notes: tuple[str, ...], output: Path) -> None:
    # Text, not str: names from a feed may hold brackets, which rich would take for markup.
    console = Console()
    console.print(Text(name, style="bold"))
    bullets = Table.grid(padding=(0, 1))
    bullets.add_column()
    bullets.add_column(overflow="fold")
    for note in notes:
        bullets.add_row("-", Text(note))
    console.print(bullets)
    console.print(
        Text(f"Wrote {output}. Its `guessed` columns show what to check."), soft_wrap=True
    )
