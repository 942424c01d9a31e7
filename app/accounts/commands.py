"""`turnout users` and `turnout tokens`. Whoever can open the database may use them.

The database's libraries are imported inside the commands, so that the others start without them.
"""

import datetime as dt
import getpass
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from app.shared.roles import Role
from turnout.errors import InputError

if TYPE_CHECKING:
    from app.shared.store.database import Store

users = typer.Typer(help="Add and change accounts.", no_args_is_help=True)
tokens = typer.Typer(help="Create and revoke API tokens.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(help="The user's name.")]


@users.command("add")
def add_user(name: Name, role: Annotated[Role, typer.Option(help="What they may do.")]) -> None:
    """Add an account. The password is asked for, or read from a pipe."""
    from app.accounts.store.users import add

    with _store() as store:
        user = add(store, operator(), name, role, _password())
    typer.echo(f"Added {user.name}, as {user.role}.")


@users.command("list")
def list_users() -> None:
    """List the accounts."""
    from app.accounts.store.users import everyone

    with _store() as store:
        rows = [
            (user.name, user.role, "disabled" if user.disabled else "active", _day(user.created_at))
            for user in everyone(store)
        ]
    _table(("NAME", "ROLE", "STATE", "ADDED"), rows)


@users.command("role")
def change_role(name: Name, role: Annotated[Role, typer.Argument(help="The new role.")]) -> None:
    """Change a user's role. It holds at once, for their tokens too."""
    from app.accounts.store.users import set_role

    with _store() as store:
        user = set_role(store, operator(), name, role)
    typer.echo(f"{user.name} has the role {user.role}.")


@users.command("password")
def change_password(name: Name) -> None:
    """Set a user's password, and sign them out. It is asked for, or read from a pipe."""
    from app.accounts.store.users import find, set_password

    with _store() as store:
        user = set_password(store, operator(), find(store, name).name, _password())
    typer.echo(f"{user.name} has a new password, and is signed out everywhere.")


@users.command()
def disable(name: Name) -> None:
    """Shut a user out, and their tokens too."""
    from app.accounts.store.users import set_disabled

    with _store() as store:
        typer.echo(f"{set_disabled(store, operator(), name, True).name} is disabled.")


@users.command()
def enable(name: Name) -> None:
    """Let a disabled user in again."""
    from app.accounts.store.users import set_disabled

    with _store() as store:
        typer.echo(f"{set_disabled(store, operator(), name, False).name} is enabled.")


@tokens.command("create")
def create_token(
    name: Name, label: Annotated[str, typer.Option(help="What it is for.")] = ""
) -> None:
    """Print a new token that acts as this user. Nothing else goes to standard output."""
    from app.accounts.store.tokens import create

    with _store() as store:
        token, secret = create(store, operator(), name, label)
    typer.echo(f"Token {token.id} acts as {token.user.name}. It is shown only now.", err=True)
    typer.echo(secret)


@tokens.command("list")
def list_tokens() -> None:
    """List the tokens, without their secrets."""
    from app.accounts.store.tokens import every

    with _store() as store:
        rows = [
            (str(t.id), t.user.name, _day(t.last_used_at), _day(t.revoked_at), t.label)
            for t in every(store)
        ]
    _table(("ID", "USER", "USED", "REVOKED", "LABEL"), rows)


@tokens.command("revoke")
def revoke_token(
    token_id: Annotated[int, typer.Argument(metavar="ID", help="As in the list.")],
) -> None:
    """Revoke a token for good."""
    from app.accounts.store.tokens import revoke

    with _store() as store:
        token = revoke(store, operator(), token_id)
    typer.echo(f"Token {token.id} of {token.user.name} is revoked.")


def operator() -> str:
    """The audit log's name for whoever runs a command."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):  # A container may run as a number that has no name.
        return "(command line)"


@contextmanager
def _store() -> Iterator["Store"]:
    from app.shared.settings import read_settings
    from app.shared.store.database import NotFoundError, Store
    from app.shared.store.migrate import migrate

    with closing(Store(read_settings())) as store:
        migrate(store)
        try:
            yield store
        except NotFoundError as error:
            raise InputError(str(error)) from None


def _password() -> str:
    """Never an option, which the shell's history and the list of processes would show."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        password = sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise InputError("The password on standard input is not UTF-8 text.") from None
    if not password:
        raise InputError("Give the password on standard input, or run this in a terminal.")
    return password


def _day(moment: dt.datetime | None) -> str:
    return moment.date().isoformat() if moment else "-"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Plain columns that are never wrapped or cut, for `awk` as much as for the eye."""
    lines = [head, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        typer.echo("  ".join(map(str.ljust, line, widths)).rstrip())
