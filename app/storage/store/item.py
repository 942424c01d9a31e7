"""One thing that can be cleared."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True)
class Item:
    id: int
    name: str
    made_at: dt.datetime
    size: int
    """In bytes, as it is stored."""
    network_id: int | None = None
