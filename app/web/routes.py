"""Every feature's routes. Each of these modules has a `router`."""

from importlib import import_module

from fastapi import APIRouter, FastAPI

from app.shared.api.context import ROOT
from app.web import api_docs

_API = (
    "app.networks.api.networks",
    "app.networks.api.timetables",
    "app.imports.api.feeds",
    "app.imports.api.uploads",
    "app.planning.api.edits",
    "app.planning.api.guesses",
    "app.planning.api.proposals",
    "app.planning.api.loads",
    "app.units.api",
    "app.crews.api",
    "app.contingency.api",
    "app.reports.api",
    "app.solves.api.queue",
    "app.jobs.api.jobs",
    "app.solves.api.results",
    "app.changes.api",
    "app.solves.api.why",
    "app.adoption.api.tell",
    "app.networks.api.figures",
    "app.solves.api.figures",
    "app.playbooks.api",
    "app.live.api.live",
    "app.live.api.sources",
    "app.live.api.now",
    "app.adoption.api.adoptions",
    "app.orders.api",
    "app.days.api",
    "app.log.api",
    "app.adoption.api.published",
    "app.live.api.rehearsals",
    "app.storage.api",
    "app.accounts.api.users",
    "app.accounts.api.tokens",
    "app.accounts.api.audit",
)
"""In the order of the API's docs."""

_WATCHED = "app.solves.pages.decide", "app.solves.pages.figures", "app.live.pages.now"
"""The pages that keep asking for news. Routes are tried one by one, so theirs come first."""

_PAGES = (
    "app.networks.pages",
    "app.imports.pages.imports",
    "app.planning.pages.editor",
    "app.planning.pages.map_editor",
    "app.planning.pages.proposals",
    "app.planning.pages.demand",
    "app.planning.pages.loads",
    "app.planning.pages.versions",
    "app.contingency.pages",
    "app.units.pages",
    "app.crews.pages",
    "app.reports.pages.report",
    "app.reports.pages.ends",
    "app.solves.pages.why",
    "app.changes.pages",
    "app.adoption.pages.working_plan",
    "app.adoption.pages.tell",
    "app.orders.pages",
    "app.days.pages",
    "app.log.pages",
    "app.live.pages.sources",
    "app.playbooks.pages",
    "app.networks.manage_pages",
    "app.storage.pages",
    "app.accounts.pages.sign_in",
    "app.accounts.pages.admin",
)


def install(app: FastAPI) -> None:
    for name in _WATCHED:
        app.include_router(import_module(name).router, include_in_schema=False)
    # Client generators name their methods after these ids.
    api = APIRouter(prefix=ROOT, generate_unique_id_function=lambda route: route.name)
    for name in _API:
        api.include_router(import_module(name).router)
    app.include_router(api)
    app.include_router(api_docs.router_for(api))
    for name in _PAGES:
        app.include_router(import_module(name).router, include_in_schema=False)
