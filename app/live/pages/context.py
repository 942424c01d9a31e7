"""The railway that a page's address names."""

from typing import Annotated

from fastapi import Depends

from app.live.railway import Railway, railway
from app.shared.dependencies import TheStore


def _railway(store: TheStore, network_id: int) -> Railway:
    return railway(store, network_id)


TheRailway = Annotated[Railway, Depends(_railway)]
