"""Lists, a page at a time. Each page names the address of the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, Protocol, TypeVar

from fastapi import Depends, Query, Request

from app.shared.api.schema import Answer, like
from app.shared.store.database import LARGEST_ID


class _HasId(Protocol):
    @property
    def id(self) -> int: ...


Item = TypeVar("Item")
Source = TypeVar("Source")
Stored = TypeVar("Stored", bound=_HasId)


class Page(Answer, Generic[Item]):
    items: list[Item]
    next: str | None = like(None)
    """The address of the next page, or null on the last."""


@dataclass(frozen=True)
class Pager:
    request: Request
    limit: int
    cursor: int | None

    def newest(
        self, fetch: Callable[..., Sequence[Stored]], show: Callable[[Stored], Item]
    ) -> Page[Item]:
        """`fetch(before=, limit=)` gives rows by falling id."""
        rows = fetch(before=self.cursor, limit=self.limit + 1)
        shown = rows[: self.limit]
        cursor = shown[-1].id if len(rows) > self.limit else None
        return self._page([show(row) for row in shown], cursor)

    def among(self, everything: Sequence[Source], show: Callable[[Source], Item]) -> Page[Item]:
        start = self.cursor or 0
        end = start + self.limit
        cursor = end if end < len(everything) else None
        return self._page([show(one) for one in everything[start:end]], cursor)

    def _page(self, items: list[Item], cursor: int | None) -> Page[Item]:
        # Without the host, which behind a proxy is not the one that the client knows.
        url = self.request.url.include_query_params(cursor=cursor)
        return Page(items=items, next=None if cursor is None else f"{url.path}?{url.query}")


async def _pager(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=500, description="The most items on a page.")] = 100,
    cursor: Annotated[int | None, Query(ge=0, le=LARGEST_ID, description="As `next` gives it.")] = (
        None
    ),
) -> Pager:
    return Pager(request, limit, cursor)


ThePager = Annotated[Pager, Depends(_pager)]
