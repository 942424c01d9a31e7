"""Clearing, and the retention."""

import datetime as dt
from typing import Annotated, Self

from fastapi import APIRouter, Query
from pydantic import Field

from app.accounts.guards import Admin, Planner
from app.shared.api.schema import Answer, Order, like
from app.shared.dependencies import TheStore
from app.storage import clearing
from app.storage.store import retention
from app.storage.store.item import Item

router = APIRouter(tags=["Storage"])

_BEFORE = "What is from this day or later stays. It is in UTC, and yesterday at the latest."


class Clearing(Answer):
    """Results that nobody adopted or changed, replaced playbooks, and unused uploads."""

    before: dt.date
    job_ids: list[int] = like([4, 7])
    """The solves whose results go. The jobs themselves stay."""
    playbook_ids: list[int] = like([1])
    uploads: list[str] = like(["gtfs.zip"])
    """The names of the files."""
    bytes: int = like(1_200_000)

    @classmethod
    def of(cls, found: clearing.Clearing) -> Self:
        def ids(items: list[Item]) -> list[int]:
            return [item.id for item in items]

        return cls(
            before=found.before,
            job_ids=ids(found.results),
            playbook_ids=ids(found.playbooks),
            uploads=[item.name for item in found.uploads],
            bytes=found.size,
        )


class ClearingOrder(Order):
    before: dt.date = Field(description=_BEFORE, examples=["2026-01-01"])


class Retention(Order):
    days: int | None = Field(ge=1, le=clearing.MOST_DAYS, strict=True, examples=[None])
    """Each day, what is older is cleared. Null for no retention, as on a new server."""


@router.get("/clearing")
def preview_clearing(
    store: TheStore, _: Planner, before: Annotated[dt.date, Query(description=_BEFORE)]
) -> Clearing:
    """What would go. It changes nothing."""
    return Clearing.of(clearing.preview(store, before))


@router.post("/clearing")
def clear(store: TheStore, caller: Planner, order: ClearingOrder) -> Clearing:
    """Deletes it for good, and tells what went."""
    return Clearing.of(clearing.clear(store, caller.name, order.before))


@router.get("/retention")
def get_retention(store: TheStore, _: Planner) -> Retention:
    row = retention.find(store)
    return Retention(days=row.days if row else None)


@router.put("/retention")
def set_retention(store: TheStore, caller: Admin, wanted: Retention) -> Retention:
    """It is first applied within a minute."""
    clearing.set_retention(store, caller.name, wanted.days)
    return wanted
