"""The store and the settings, as routes ask for them. Async, which spares a hop to a thread."""

from typing import Annotated

from fastapi import Depends, Request

from app.shared.settings import Settings
from app.shared.store.database import Store


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


TheStore = Annotated[Store, Depends(_store)]
TheSettings = Annotated[Settings, Depends(_settings)]
