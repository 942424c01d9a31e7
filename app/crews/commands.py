"""`turnout duties`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from turnout.errors import InputError, Problem


def duties(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A folder, a zip or a workbook.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="The case with its duties, or a .csv for them alone."),
    ],
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own duties, in place of made-up ones.")
    ] = None,
) -> None:
    """Give a case duties: made-up ones that work every train, or those of a table."""
    from turnout.formats.cases import read_case, write_case
    from turnout.formats.duties.made_up import made_up_duties
    from turnout.formats.duties.table import duties_as_csv, read_duty_file
    from turnout.formats.files import read_file, write_bytes
    from turnout.words import count

    read, is_alone = read_case(case), output.suffix.lower() == ".csv"
    if table is None and not all(duty.is_made_up for duty in read.duties):
        raise InputError(
            Problem("This has real duties, which made-up ones would replace.", str(case))
        )
    if is_alone and output.exists():
        raise InputError(Problem("This exists. Choose another name.", str(output)))
    found = made_up_duties(read) if table is None else read_duty_file(read_file(table), read)
    if is_alone:
        write_bytes(output, duties_as_csv(found))
    else:
        write_case(replace(read, duties=found), output)
    said = f"{count(len(found), 'duty', 'duties')}, {sum(d.is_standby for d in found)} on standby"
    typer.echo(f"Wrote {output}: {said}." + " They are made up." * (table is None))
