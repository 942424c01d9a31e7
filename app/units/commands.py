"""`turnout rotations`."""

from pathlib import Path
from typing import Annotated

import typer

from turnout.errors import InputError, Problem


def rotations(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A folder, a zip or a workbook.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="The case with its rotations, or a .csv for them alone."
        ),
    ],
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own, in place of made-up ones.")
    ] = None,
) -> None:
    """Give a case's units their rotations: made-up ones, or those of a table."""
    from turnout.formats.cases import read_case, write_case
    from turnout.formats.files import read_file, write_bytes
    from turnout.formats.rotations.made_up import made_up_rotations
    from turnout.formats.rotations.table import read_rotation_file, rotations_as_csv
    from turnout.model.rolling_stock import with_rotations
    from turnout.words import count

    read, is_alone = read_case(case), output.suffix.lower() == ".csv"
    if table is None and any(own.source == "given" for own in read.rotations):
        cause = "This has real rotations, which made-up ones would replace."
        raise InputError(Problem(cause, str(case)))
    if is_alone and output.exists():
        raise InputError(Problem("This exists. Choose another name.", str(output)))
    found = made_up_rotations(read) if table is None else read_rotation_file(read_file(table), read)
    if is_alone:
        write_bytes(output, rotations_as_csv(found))
    else:
        write_case(with_rotations(read, found), output)
    said = f"Wrote {output}: {count(len(found), 'rotation')}."
    typer.echo(said + " They are made up." * (table is None))
