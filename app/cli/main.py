"""The `turnout` command. It exits with 0, with 1 for a broken rule, or with 2 for bad input."""

import sys

import typer

from app.accounts.commands import tokens, users
from app.cli.server import serve, worker
from app.crews.commands import duties
from app.imports.commands import import_feed
from app.ops.commands import backup, migrate, restore
from app.solves.commands import evaluate, solve, warm_up
from app.units.commands import rotations
from turnout.errors import InputError

_BAD_INPUT = 2

commands = typer.Typer(
    help="From a blocked line to a recommended plan.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
commands.command("import")(import_feed)
commands.command()(rotations)
commands.command()(duties)
commands.command()(solve)
commands.command()(evaluate)
commands.command()(serve)
commands.command()(worker)
commands.command()(warm_up)
commands.command()(migrate)
commands.command()(backup)
commands.command()(restore)
commands.add_typer(users, name="users")
commands.add_typer(tokens, name="tokens")


def main() -> None:
    try:
        commands(prog_name="turnout")
    except InputError as error:
        typer.echo(str(error), err=True)
        sys.exit(_BAD_INPUT)
