"""Putting the web app together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from app import api, errors, ops
from app.desk.examples import load_examples
from app.gate import Gate
from app.pages import (
    admin,
    assets,
    changing,
    decide,
    figures,
    imports,
    live,
    networks,
    planning,
    playbook,
    report,
    sign_in,
    tell,
    why,
)
from app.polling import Poller
from app.settings import Settings
from app.store.database import Store
from app.store.migrate import migrate
from app.supervisor import Supervisor

_PAGES = (
    networks,
    imports,
    live,
    planning,
    playbook,
    report,
    decide,
    changing,
    why,
    tell,
    figures,
    sign_in,
    admin,
)


def open_store(settings: Settings) -> Store:
    """Ready to serve from: on this version's schema, and with the examples in it."""
    store = Store(settings)
    migrate(store)
    if settings.examples:
        load_examples(store, settings)
    return store


def create_app(store: Store, settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def with_workers(_: FastAPI) -> AsyncIterator[None]:
        with Supervisor(store, settings), Poller(store):
            yield

    # FastAPI's own documentation pages load from a CDN.
    app = FastAPI(title="Turnout", openapi_url=None, lifespan=with_workers)
    app.state.store, app.state.settings = store, settings
    app.add_middleware(Gate)
    for module in _PAGES:
        app.include_router(module.router, include_in_schema=False)
    assets.install(app)
    api.install(app)
    errors.install(app)
    ops.install(app)
    return app
