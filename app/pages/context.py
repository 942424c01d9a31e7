"""What the routes of several pages ask for: fields of a form, and what their address names."""

from typing import Annotated

from fastapi import Depends, Form, Request

from app.dependencies import TheStore
from app.desk.live.railway import Railway, railway
from app.desk.solves import Solve, find_solve


async def _texts(request: Request) -> dict[str, str]:
    form = await request.form()
    return {name: value for name, value in form.items() if isinstance(value, str)}


def _solve(store: TheStore, job_id: int) -> Solve:
    return find_solve(store, job_id)


def _railway(store: TheStore, network_id: int) -> Railway:
    return railway(store, network_id)


Text = Annotated[str, Form()]
Texts = Annotated[dict[str, str], Depends(_texts)]
"""Every field of a form but its files."""
TheSolve = Annotated[Solve, Depends(_solve)]
TheRailway = Annotated[Railway, Depends(_railway)]
