"""Where a network's live data comes from, and taking it in."""

import re
from contextlib import suppress
from http import HTTPStatus
from urllib.parse import urlsplit

from app.live import alerts
from app.live.railway import Railway, railway
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared.limits import MEGABYTE, LimitError, read_limits
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem
from turnout.live.ids import service_day
from turnout.live.reading import decode
from turnout.live.stamps import Stamps

LEAST_SECONDS, MOST_SECONDS = 5, 600
_HEADER = re.compile(r"[A-Za-z0-9_-]{1,100}")
_KEY = re.compile(r"[ -~]{1,4000}")
_LONGEST_URL = 2000


def set_source(
    store: Store,
    network_id: int,
    by: str,
    *,
    url: str | None,
    key_header: str | None,
    key: str | None,
    every_seconds: int,
    is_public: bool,
) -> SourceRow:
    """With no `key`, the stored one stays, but only for the host that it was given for."""
    url, key_header, key = ((text or "").strip() or None for text in (url, key_header, key))
    with store.transaction() as session:
        source = sources.lock(session, network_id)
        _refuse_rehearsal(source)
        if key is None and key_header and _origin(url) == _origin(source.url):
            key = source.key
        _check(url, key_header, key, every_seconds)
        source.url, source.key_header, source.key = url, key_header, key
        source.every_seconds, source.is_public = every_seconds, is_public
        source.poll_at, source.failures, source.failure = utc_now() if url else None, 0, None
        # The rest of an address may hold a key.
        polled = f"polls {urlsplit(url).hostname}" if url else "polls nothing"
        told = "public" if is_public else "not public"
        audit.add(session, by, "live.set", f"network {network_id} {polled}; its feeds are {told}")
    return source


def _origin(url: str | None) -> tuple[str, str, int | None] | None:
    if url and len(url) <= _LONGEST_URL and url.isprintable() and " " not in url:
        with suppress(ValueError):
            parts = urlsplit(url)
            if parts.scheme in ("http", "https") and parts.hostname:
                return parts.scheme, parts.hostname, parts.port
    return None


def _check(url: str | None, key_header: str | None, key: str | None, every_seconds: int) -> None:
    faults = {}
    if url and _origin(url) is None:
        faults["url"] = "Give a whole address that starts with https:// or http://."
    if (key or key_header) and not _HEADER.fullmatch(key_header or ""):
        faults["key_header"] = "Name the header that carries the key, such as x-api-key."
    if (key or key_header) and not _KEY.fullmatch(key or ""):
        faults["key"] = "Give the key, in plain ASCII. For another host it must be given again."
    if not LEAST_SECONDS <= every_seconds <= MOST_SECONDS:
        faults["every_seconds"] = f"Give a number from {LEAST_SECONDS} to {MOST_SECONDS}."
    if faults:
        raise InputError(*(Problem(cause, field=field) for field, cause in faults.items()))


def _refuse_rehearsal(source: SourceRow | None) -> None:
    if source and source.rehearsal:
        raise ConflictError("A rehearsal has only its simulated feed, and is never public.")


def send(store: Store, network_id: int, content: bytes, by: str, file: str | None = None) -> None:
    """By POST or as a file. Only a file goes in the audit log, as a program posts all day."""
    now = railway(store, network_id)
    _refuse_rehearsal(now.source)
    check_size(len(content))
    receive(now, content, file)
    if file is not None:
        audit.record(store, by, "live.upload", f"{file}, for network {network_id}")


def check_size(size: int) -> None:
    most = read_limits().live_mb
    if size > most * MEGABYTE:
        cause = f"The feed is over {most} MB, the most that is taken (TURNOUT_MAX_LIVE_MB)."
        raise LimitError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, Problem(cause))


def receive(now: Railway, content: bytes, file: str | None = None) -> None:
    """A feed older than the one held is dropped, unless somebody has chosen it as a file.

    So is the same one again: a source that has frozen would come to look like an old capture.
    """
    store, received = now.store, utc_now()
    made = Stamps.of(decode(content, file)).made
    day = service_day(now.case, made or received)
    with store.transaction() as session:
        source = sources.lock(session, now.network_id)
        if source.rehearsal != (now.source and now.source.rehearsal):
            return
        held = None if file or source.rehearsal else source.made_at
        if made and held and (made < held <= received or content == source.feed):
            return
        if source.day != day:
            source.alerted = {}
        source.feed, source.made_at, source.received_at, source.day = content, made, received, day
    alerts.alert_if_spreading(railway(store, now.network_id))


def forget(store: Store, network_id: int, by: str) -> None:
    """Solves then start from the timetable, until another feed comes."""
    with store.transaction() as session:
        source = sources.lock(session, network_id)
        _refuse_rehearsal(source)
        sources.forget_feed(source)
        audit.add(session, by, "live.forget", f"network {network_id}")
