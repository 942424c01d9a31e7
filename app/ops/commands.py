"""`turnout migrate`, `turnout backup` and `turnout restore`.

The store is imported inside the commands, so that the others start without it.
"""

import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from app.accounts.commands import operator
from turnout.words import count

if TYPE_CHECKING:
    from app.shared.store.database import Store

_STREAM = Path("-")


def migrate() -> None:
    """Bring the database up to this version's schema. `serve` does so too."""
    from app.shared.store.migrate import migrate

    with _store() as store:
        migrate(store)
    typer.echo("The database is up to date.", err=True)


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write, or - for standard output.")],
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite the file.")] = False,
) -> None:
    """Write all data to one file. Turnout may keep running."""
    from app.ops.store.backup import back_up

    with _store() as store, _on_disk(file) as path:
        counts = back_up(store, path, replace=replace)
        if file == _STREAM:
            with path.open("rb") as content:
                shutil.copyfileobj(content, sys.stdout.buffer)
    _report("Backed up", counts)


def restore(
    file: Annotated[Path, typer.Argument(help="A backup, or - for standard input.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard the database’s data, but for accounts.")
    ] = False,
) -> None:
    """Fill the database from a backup of this or an earlier version. Stop Turnout first."""
    from app.live.store import sources
    from app.ops.store.backup import restore
    from app.storage import clearing

    with _store() as store, _on_disk(file) as path:
        if file == _STREAM:
            with path.open("wb") as content:
                shutil.copyfileobj(sys.stdin.buffer, content)
        counts = restore(store, path, replace=replace, by=operator())
        unreadable = sources.count_unreadable(store)
        # Or what the backup was restored for would be gone again within a minute.
        days = clearing.spare_today(store)
    _report("Restored", counts)
    if days:
        typer.echo(
            f"The retention is on. At midnight UTC it clears what is over {count(days, 'day')} "
            "old and not needed. To keep that, have an admin change it under Storage.",
            err=True,
        )
    if unreadable:
        typer.echo(
            f"{count(unreadable, 'live source')} cannot be polled. Set TURNOUT_SECRET_KEY to the "
            "key that the backup’s server had, or have an admin enter each source again.",
            err=True,
        )


def _store() -> "closing[Store]":
    from app.shared.settings import read_settings
    from app.shared.store.database import Store

    return closing(Store(read_settings()))


@contextmanager
def _on_disk(file: Path) -> Iterator[Path]:
    """SQLite can neither read nor write a pipe."""
    if file != _STREAM:
        yield file
        return
    with TemporaryDirectory(prefix="turnout-") as folder:
        yield Path(folder, "backup")


def _report(verb: str, counts: Mapping[str, int]) -> None:
    tables = ", ".join(f"{name} {count:,}" for name, count in sorted(counts.items()) if count)
    typer.echo(f"{verb} {sum(counts.values()):,} rows{f': {tables}' if tables else ''}.", err=True)
