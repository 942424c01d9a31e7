"""The solve that a page's address names."""

from typing import Annotated

from fastapi import Depends

from app.shared.dependencies import TheStore
from app.solves.solves import Solve, find_solve


def _solve(store: TheStore, job_id: int) -> Solve:
    return find_solve(store, job_id)


TheSolve = Annotated[Solve, Depends(_solve)]
