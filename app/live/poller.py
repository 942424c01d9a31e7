"""Fetching each network's live feed when it is due, and playing rehearsals."""

import datetime as dt
import logging
import threading
from typing import Self

from sqlalchemy.exc import SQLAlchemyError

from app.live import feeds, rehearsals
from app.live.fetching import RefusedError, fetch
from app.live.railway import railway
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared.limits import BusyError, read_limits
from app.shared.store.database import Store
from turnout.errors import InputError

_LOOK_SECONDS = 1.0
_REHEARSAL_SECONDS = 3
_BUSY_SECONDS = 1
_LONGEST_PAUSE = 300
_TO_READ_SECONDS = 60

log = logging.getLogger(__name__)


class Poller:
    """Every server has one, and they take turns. A slow source holds up no other."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join(_LOOK_SECONDS)

    def _watch(self) -> None:
        while not self._over.wait(_LOOK_SECONDS):
            try:
                for source in due(self._store):
                    threading.Thread(target=poll, args=(self._store, source), daemon=True).start()
            except SQLAlchemyError:
                continue  # The supervisor reports a database that is away.


def due(store: Store) -> list[SourceRow]:
    length = dt.timedelta(seconds=read_limits().poll_seconds + _TO_READ_SECONDS)
    return list(sources.claim_due(store, length))


def poll(store: Store, source: SourceRow) -> None:
    """Whatever goes wrong, the last good feed stays. Each failure doubles the pause.

    If the source asks for a longer one, it gets that.
    """
    failure, pause, asked = None, None, 0
    try:
        pause = _take_in(store, source)
    except BusyError:
        pause = _BUSY_SECONDS  # Many sources are due at once when a server starts.
    except RefusedError as error:
        failure, asked = str(error), error.wait
    except InputError as error:
        failure = str(error)
    except Exception as error:
        log.exception("The live feed of network %d could not be taken in", source.network_id)
        failure = f"A fault in Turnout ({type(error).__name__}). The server’s log has more."
    if failure:
        if not source.failures:
            log.warning("The live source of network %d fails: %s", source.network_id, failure)
        doubled = source.every_seconds * 2 ** min(source.failures + 1, 10)
        pause = max(source.every_seconds, asked, min(doubled, _LONGEST_PAUSE))
    try:
        sources.polled(store, source, pause, failure)
    except SQLAlchemyError as error:
        log.warning("A poll is tried again when its claim runs out: %s", error)


def _take_in(store: Store, source: SourceRow) -> int | None:
    """It gives the pause until the next poll, if there is to be one."""
    url, key = store.vault.unseal(source.sealed_url), store.vault.unseal(source.sealed_key)
    fetched = fetch(source, url, key) if url else None
    now = railway(store, source.network_id)
    if now.rehearsal:
        is_running = now.rehearsal.is_running
        rehearsals.play(now)
        return _REHEARSAL_SECONDS if is_running else None
    if fetched and now.source and now.source.sealed_url == source.sealed_url:
        content, version = fetched
        feeds.receive(now, content, version=version)
    return source.every_seconds
