"""Putting the web app together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from app.days.keeper import Keeper
from app.jobs.supervisor import Supervisor
from app.live.poller import Poller
from app.networks.examples import load_examples
from app.ops import middleware
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from app.storage.housekeeper import Housekeeper
from app.web import assets, errors, routes
from app.web.gate import Gate
from app.web.templates import TEMPLATES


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
        with (
            Supervisor(store, settings),
            Poller(store),
            Keeper(store, settings),
            Housekeeper(store),
        ):
            yield

    # FastAPI's own documentation pages load from a CDN.
    app = FastAPI(title="Turnout", openapi_url=None, lifespan=with_workers)
    app.state.store, app.state.settings = store, settings
    app.state.templates = TEMPLATES
    app.add_middleware(Gate)
    assets.install(app)
    routes.install(app)
    errors.install(app)
    middleware.install(app)
    return app
