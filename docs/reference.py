"""Writes reference.md from the code. Run it from the project's root: python -m docs.reference"""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from typer.main import get_command

from app.accounts.guards import Guard
from app.cli.main import commands
from app.shared.api.context import ROOT
from app.shared.roles import Role
from app.web import routes
from turnout.model.settings import ActionTerms, Settings

PAGE = Path(__file__).with_suffix(".md")
_ROLES = ["anybody", *Role]
_TEXT = """\
# Routes, flags and case settings

`python -m docs.reference` writes this page from the code.

## Routes

All are under `{root}`, and a running server explains each at `{root}/docs`.
Each role may also use the routes of the roles before it.

{routes}

## Commands

`turnout COMMAND --help` explains each flag.

| Command | Flags |
|---|---|
{commands}

## Case settings

These are the tables of [`settings.toml`](cases.md#settingstoml), with their defaults.
Each kind of order for late trains also has [a table of its own](delays.md).

```toml
{settings}
```
"""


def page() -> str:
    tables = (
        "\n".join([f"[{name}]", *_settings(field.default)])
        for name, field in Settings.model_fields.items()
        if isinstance(field.default, BaseModel)
    )
    return _TEXT.format(
        root=ROOT,
        routes="\n\n".join(_routes()),
        commands="\n".join(_commands(get_command(commands), "turnout")),
        settings="\n\n".join(tables),
    )


def _routes() -> Iterator[str]:
    app = FastAPI()
    routes.install(app)
    methods = {role: defaultdict(list) for role in _ROLES}
    for route in iter_route_contexts(app.routes):
        if route.include_in_schema:
            role = max(_roles(route.dependant), key=_ROLES.index, default=_ROLES[0])
            methods[role][route.path_format.removeprefix(ROOT)] += route.methods
    for role, paths in methods.items():
        lines = (f"{','.join(sorted(paths[path])):<12} {path}" for path in sorted(paths))
        yield "\n".join([f"### {role.capitalize()}", "", "```", *lines, "```"])


def _roles(dependant: Any) -> Iterator[Role]:
    for inner in dependant.dependencies:
        if isinstance(inner.call, Guard):
            yield inner.call.role
        yield from _roles(inner)


def _commands(command: Any, name: str) -> Iterator[str]:
    if hasattr(command, "commands"):
        for word, inner in command.commands.items():
            yield from _commands(inner, f"{name} {word}")
        return
    flags = [each for each in command.params if each.param_type_name == "option"]
    arguments = [each.metavar or each.name.upper() for each in command.params if each not in flags]
    listed = ", ".join(f"`{'/'.join(each.opts)}`" for each in flags)
    yield f"| `{' '.join([name, *arguments])}` | {listed} |"


def _settings(table: BaseModel) -> Iterator[str]:
    for name, field in type(table).model_fields.items():
        if field.annotation is ActionTerms:
            continue
        meaning = field.title
        if field.description:
            meaning += f" ({field.description})"
        if get_origin(field.annotation) is Literal:
            meaning += f": {', '.join(get_args(field.annotation))}"
        unset = field.default is None
        line = f"# {name} is not set" if unset else f"{name} = {json.dumps(field.default)}"
        yield f"{line:<34} # {meaning}"


if __name__ == "__main__":
    PAGE.write_text(page())
