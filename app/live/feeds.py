"""Where a network's live data comes from, and taking it in."""

import datetime as dt
import hashlib
import re
from contextlib import suppress
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlsplit

from sqlalchemy.orm import Session

from app.live import alerts
from app.live.data import is_within_day
from app.live.railway import Railway, railway
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.log.store import events
from app.log.store.state import locked_state
from app.log.store.tables import Kind
from app.shared import clock
from app.shared.limits import MEGABYTE, LimitError, read_limits
from app.shared.sandbox import messages
from app.shared.sandbox.running import MESSAGES
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem
from turnout.live.ids import service_day
from turnout.live.stamps import SKEW
from turnout.model.case import Case

LEAST_SECONDS, MOST_SECONDS = 5, 600
_HEADER = re.compile(r"[A-Za-z0-9_-]{1,100}")
_KEY = re.compile(r"[ -~]{1,4000}")
_LONGEST_URL = 2000
_LONGEST_AFFIX = 100


class Version(NamedTuple):
    """What a source calls a feed, so that it need not send the same one twice."""

    etag: str | None = None
    last_modified: str | None = None


class Upload(NamedTuple):
    """Who has chosen a feed as a file."""

    file: str
    by: str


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
    trip_id_affix: str | None,
) -> SourceRow:
    """With no `key`, the stored one stays, but only for the host that it was given for."""
    texts = url, key_header, key, trip_id_affix
    url, key_header, key, affix = ((text or "").strip() or None for text in texts)
    with store.transaction() as session:
        source = sources.lock(session, network_id)
        _refuse_rehearsal(source)
        if key is None and key_header and _origin(url) == _origin(sources.address(store, source)):
            key = store.vault.unseal(source.sealed_key)
        _check(url, key_header, key, every_seconds, affix)
        source.sealed_url, source.sealed_key = store.vault.seal(url), store.vault.seal(key)
        source.key_header = key_header
        source.every_seconds, source.is_public = every_seconds, is_public
        source.trip_id_affix, source.etag, source.last_modified = affix, None, None
        source.poll_at, source.failures, source.failure = utc_now() if url else None, 0, None
        # The rest of an address may hold a key.
        polled = f"polls {urlsplit(url).hostname}" if url else "polls nothing"
        told = "public" if is_public else "not public"
        audit.add(session, by, "live.set", f"network {network_id} {polled}; its feeds are {told}")
        _log(store, session, network_id, by, f"Set the live source. The feeds are {told}")
    return source


def _origin(url: str | None) -> tuple[str, str, int | None] | None:
    if url and len(url) <= _LONGEST_URL and url.isprintable() and " " not in url:
        with suppress(ValueError):
            parts = urlsplit(url)
            if parts.scheme in ("http", "https") and parts.hostname:
                return parts.scheme, parts.hostname, parts.port
    return None


def _check(
    url: str | None, key_header: str | None, key: str | None, every_seconds: int, affix: str | None
) -> None:
    faults = {}
    if url and _origin(url) is None:
        faults["url"] = "Give a whole address that starts with https:// or http://."
    if (key or key_header) and not _HEADER.fullmatch(key_header or ""):
        faults["key_header"] = "Name the header that carries the key, such as x-api-key."
    if (key or key_header) and not _KEY.fullmatch(key or ""):
        faults["key"] = "Give the key, in plain ASCII. For another host it must be given again."
    if not LEAST_SECONDS <= every_seconds <= MOST_SECONDS:
        faults["every_seconds"] = f"Give a number from {LEAST_SECONDS} to {MOST_SECONDS}."
    if affix and (len(affix) > _LONGEST_AFFIX or not affix.isprintable()):
        faults["trip_id_affix"] = (
            f"Give up to {_LONGEST_AFFIX} characters, such as OR: or _{{date}}."
        )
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
    receive(now, content, None if file is None else Upload(file, by))


def check_size(size: int) -> None:
    most = read_limits().live_mb
    if size > most * MEGABYTE:
        cause = f"The feed is over {most} MB, the most that is taken (TURNOUT_MAX_LIVE_MB)."
        raise LimitError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, Problem(cause))


def receive(
    now: Railway, content: bytes, upload: Upload | None = None, version: Version | None = None
) -> None:
    """A feed older than the one held is dropped, unless somebody has chosen it as a file.

    So is the same one again, which is no fresher for having come twice.
    """
    store, received, is_file = now.store, clock.now(), upload is not None
    file = upload.file if upload else None
    stamps, updates = MESSAGES.run(file, messages.live_feed, content, file)
    digest = hashlib.sha256(content).hexdigest()
    with store.transaction() as session:
        source = sources.lock(session, now.network_id)
        if source.rehearsal != (now.source and now.source.rehearsal):
            return
        is_chosen = is_file or source.rehearsal is not None
        is_capture = source.rehearsal is not None or (
            stamps.are_from_another_time(received)
            and (is_file or _takes_captures(now.case, source, received))
        )
        made = stamps.made if is_capture else stamps.made_by(received)
        if not is_chosen and made and source.made_at and made < source.made_at <= received:
            return
        source.etag, source.last_modified = version or Version()
        if not is_chosen and digest == source.feed_digest:
            return
        if is_chosen or is_capture or updates is None or updates != source.updates_digest:
            source.fresh_at = (
                (None if is_capture else stamps.measured_by(received)) or made or received
            )
        day = service_day(now.case, made or received)
        if source.day != day:
            source.alerted = {}
        source.feed, source.made_at, source.received_at, source.day = content, made, received, day
        source.feed_digest, source.updates_digest = digest, updates
        source.is_capture, source.is_file = is_capture, is_file
        off = (stamps.header or received) - received
        source.seconds_off = None if is_capture or abs(off) <= SKEW else round(off.total_seconds())
        if upload:
            file, by = upload
            audit.add(session, by, "live.upload", f"{file}, for network {now.network_id}")
            _log(store, session, now.network_id, by, f"Sent live data as a file: {file}")
    alerts.take_note(railway(store, now.network_id))


def _takes_captures(case: Case, source: SourceRow, received: dt.datetime) -> bool:
    """Not while the timetable's day runs, nor from a polled source whose clock has only stopped."""
    was_current = source.sealed_url and source.received_at and not source.is_capture
    return not (was_current or is_within_day(case, case.settings.date, received))


def forget(store: Store, network_id: int, by: str) -> None:
    """Solves then start from the timetable, until another feed comes."""
    with store.transaction() as session:
        source = sources.lock(session, network_id)
        _refuse_rehearsal(source)
        sources.forget_feed(source)
        audit.add(session, by, "live.forget", f"network {network_id}")
        _log(store, session, network_id, by, "Forgot the live data")


def _log(store: Store, session: Session, network_id: int, by: str, text: str) -> None:
    day = locked_state(store, session, network_id).day
    events.add(session, network_id, by, Kind.LIVE, text, day=day)
