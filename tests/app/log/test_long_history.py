"""A past moment of a long log is worked out from a snapshot, and is the same as from the start."""

import pytest

from app.log.store import events, state
from app.log.store.state import State, state_after, state_of
from tests.app.api_client import CLOSURE
from tests.app.desk import Desk


@pytest.mark.parametrize("database_url", [None])
def test_every_past_state_is_that_of_the_events_until_then(api, store, monkeypatch):
    monkeypatch.setattr(state, "_CLOSEST_SNAPSHOTS", 2)
    monkeypatch.setattr(state, "_MOST_SNAPSHOTS", 8)
    desk = Desk(api, "tiny")
    for _ in range(20):
        api.post(f"{desk.report(CLOSURE)}/close").raise_for_status()
    log = events.between(store, 1, 0, state_of(store, 1).last_id)

    assert [each.taken for each in state_of(store, 1).snapshots] == [8, 16, 24, 32, 40]
    for count, event in enumerate(log, 1):
        assert state_after(store, event) == State(1).after(log[:count])
