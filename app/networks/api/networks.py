"""Networks."""

import datetime as dt
from itertools import islice

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS, Planner
from app.days.turning import up_to_date
from app.log.store.state import State, state_of
from app.networks import managing
from app.networks.store import networks
from app.networks.store.tables import NetworkRow
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Order, like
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
    archived_at: dt.datetime | None = like(None)
    """While it is set, the network can be read, and a change to it is refused with 409."""


class Renaming(Order):
    name: str = like("Vaud")


@router.get("/networks")
def list_networks(store: TheStore, pager: ThePager, archived: bool = False) -> Page[Network]:
    """Those in use, or else the archived ones. The newest first.

    To add one, import a feed or upload a timetable.
    """
    listed = [row for row in networks.every(store) if bool(row.archived_at) == archived]

    def fetch(before: int | None, limit: int) -> list[Network]:
        older = (row for row in reversed(listed) if before is None or row.id < before)
        return [_shown(row, state_of(store, row.id)) for row in islice(older, limit)]

    return pager.newest(fetch, lambda network: network)


@router.get("/networks/{network_id}")
def get_network(store: TheStore, network_id: Id) -> Network:
    return _shown(networks.find(store, network_id), up_to_date(store, network_id))


@router.patch("/networks/{network_id}")
def rename_network(store: TheStore, caller: Planner, network_id: Id, wanted: Renaming) -> Network:
    managing.rename(store, caller.name, network_id, wanted.name)
    return get_network(store, network_id)


@router.post("/networks/{network_id}/archive")
def archive_network(store: TheStore, caller: Planner, network_id: Id) -> Network:
    """With its rehearsals. It is refused with 409 while a report is open or a plan is in force."""
    managing.archive(store, caller.name, network_id)
    return get_network(store, network_id)


@router.post("/networks/{network_id}/unarchive")
def unarchive_network(store: TheStore, caller: Planner, network_id: Id) -> Network:
    managing.bring_back(store, caller.name, network_id)
    return get_network(store, network_id)


@router.delete("/networks/{network_id}", status_code=204)
def remove_network(store: TheStore, caller: Planner, network_id: Id) -> None:
    """For good, with its log, plans, feeds and rehearsals. One that is not archived gives 409."""
    managing.remove(store, caller.name, network_id)


def _shown(row: NetworkRow, state: State) -> Network:
    return Network(
        id=row.id,
        name=row.name,
        example=row.example,
        timetable_id=state.timetable_id,
        created_at=row.created_at,
        archived_at=row.archived_at,
    )
