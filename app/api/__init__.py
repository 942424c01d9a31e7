"""The REST API. A route reads its request, calls `app.desk` and names the shape of its answer.

Outside programs rely on every address and field here: add to them, but change none.
"""

from fastapi import APIRouter, FastAPI

from app.api import (
    adoptions,
    audit,
    changes,
    disruptions,
    docs,
    edits,
    feeds,
    figures,
    jobs,
    live,
    loads,
    networks,
    now,
    playbooks,
    published,
    rehearsals,
    results,
    telling,
    timetables,
    tokens,
    uploads,
    users,
)
from app.api.context import ROOT

_PARTS = (
    networks,
    timetables,
    feeds,
    uploads,
    edits,
    loads,
    disruptions,
    jobs,
    results,
    changes,
    telling,
    figures,
    playbooks,
    live,
    now,
    adoptions,
    published,
    rehearsals,
    users,
    tokens,
    audit,
)


def install(app: FastAPI) -> None:
    # Client generators name their methods after these ids.
    api = APIRouter(prefix=ROOT, generate_unique_id_function=lambda route: route.name)
    for part in _PARTS:
        api.include_router(part.router)
    app.include_router(api)
    app.include_router(docs.router_for(api))
