"""The readers of JSON bodies and live feeds. Call them only through `running.MESSAGES`."""

from typing import Any

from pydantic import BaseModel

from turnout.errors import InputError, Problem
from turnout.formats.disruptions import DisruptionFile
from turnout.formats.documents import load_json, validated
from turnout.live.decoding import decode
from turnout.live.stamps import Stamps, digest_of_updates
from turnout.model.contingency import ContingencyPlan
from turnout.model.plan import Plan

_MOST_ENTITIES, _MOST_STOPS = 100_000, 1_000_000
"""Of a live feed. Each takes the server time to match, though it may be only two bytes."""


def disruption(body: bytes) -> Any:
    return _document(body, DisruptionFile, 10_000)


def contingency_plan(body: bytes) -> Any:
    return _document(body, ContingencyPlan, 10_000)


def plan(body: bytes) -> Any:
    return _document(body, Plan, 250_000)


def _document(body: bytes, model: type[BaseModel], most_values: int) -> Any:
    """As plain values, once it is known to have the model's shape and a modest size."""
    loaded = load_json(body, "body")
    values, waiting = 0, [loaded]
    while waiting:
        if isinstance(value := waiting.pop(), dict | list):
            waiting += value.values() if isinstance(value, dict) else value
            values += len(value)
        if values > most_values:
            raise InputError(Problem(f"This may hold at most {most_values:,} values.", "body"))
    validated(model, loaded, None)
    return loaded


def live_feed(content: bytes, file: str | None) -> tuple[Stamps, str | None]:
    """Its times, and the digest of its updates."""
    feed = decode(content, file)
    stops = (
        len(e.trip_update.stop_time_update) + len(e.alert.informed_entity) for e in feed.entity
    )
    if len(feed.entity) > _MOST_ENTITIES or sum(stops) > _MOST_STOPS:
        cause = (
            f"A feed may hold {_MOST_ENTITIES:,} entities, with {_MOST_STOPS:,} stops in all. "
            "Cut it down to the railway's own routes."
        )
        raise InputError(Problem(cause, file))
    return Stamps.of(feed), digest_of_updates(feed)
