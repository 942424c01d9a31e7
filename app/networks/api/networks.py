"""Networks."""

import datetime as dt
from itertools import islice

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS
from app.days.turning import up_to_date
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore

router = APIRouter(tags=["Networks"], dependencies=[FOR_VIEWERS])


class Network(Answer):
    id: int = like(1)
    name: str = like("Vaud")
    example: str | None = like("vaud")
    """Its name among the examples that come with Turnout, or null for your own."""
    timetable_id: int = like(1)
    """The one in use: the running day, in its latest version."""
    created_at: dt.datetime


@router.get("/networks")
def list_networks(store: TheStore, pager: ThePager) -> Page[Network]:
    """The newest first. To add one, import a feed or upload a timetable."""
    current = networks.current_timetables(store)

    def fetch(before: int | None, limit: int) -> list[Network]:
        older = (t for t in reversed(current) if before is None or t.network_id < before)
        return [_shown(timetable) for timetable in islice(older, limit)]

    return pager.newest(fetch, lambda network: network)


@router.get("/networks/{network_id}")
def get_network(store: TheStore, network_id: Id) -> Network:
    return _shown(store.kept(TimetableRow, up_to_date(store, network_id).timetable_id))


def _shown(current: TimetableRow) -> Network:
    row = current.network
    return Network(
        id=row.id,
        name=row.name,
        example=row.example,
        timetable_id=current.id,
        created_at=row.created_at,
    )
