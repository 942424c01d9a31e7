"""One request to a live source. No message quotes the address or answer, which may hold a key."""

import asyncio
import datetime as dt
import logging
import re
import socket
import ssl
from email.utils import parsedate_to_datetime
from functools import partial
from ipaddress import ip_address

import httpx2

from app.live import feeds
from app.live.feeds import Version
from app.live.store.tables import SourceRow
from app.shared.limits import read_limits
from app.shared.store.tables import utc_now
from turnout.errors import InputError
from turnout.words import duration

_LONGEST_WAIT = 24 * 3600
_VALIDATOR = re.compile(r"[ -~]{1,1000}")

# It would log each address in full.
logging.getLogger("httpx2").setLevel(logging.WARNING)


class RefusedError(InputError):
    """The source has answered, but not with a feed. It may have said when to come back."""

    def __init__(self, status: int, wait: int) -> None:
        asks = f", and asks for a pause of {duration(wait)}" if wait else ""
        super().__init__(f"The source answered with status {status}{asks}.")
        self.wait = wait


def fetch(source: SourceRow, url: str, key: str | None) -> tuple[bytes, Version] | None:
    """None if the source says that the feed which is held is still its latest."""
    seconds = read_limits().poll_seconds
    try:
        # It is async for the sake of one deadline for it all, however slowly the bytes drip.
        return asyncio.run(asyncio.wait_for(_get(source, url, key), seconds))
    except TimeoutError:
        cause = f"The source took over {seconds:g} s (TURNOUT_MAX_POLL_SECONDS)."
    except (httpx2.HTTPError, httpx2.InvalidURL, socket.gaierror) as error:
        cause = f"The source could not be read ({type(error).__name__})."
        if _is_about_trust(error):
            cause = "The source’s certificate is not trusted. SSL_CERT_FILE can name its authority."
    raise InputError(cause)


async def _get(source: SourceRow, url: str, key: str | None) -> tuple[bytes, Version] | None:
    proof = {source.key_header: key} if source.key_header and key else {}
    held = {"if-none-match": source.etag, "if-modified-since": source.last_modified}
    conditions = {name: value for name, value in held.items() if value}
    content = bytearray()
    async with (
        httpx2.AsyncClient(
            timeout=None,
            follow_redirects=not proof,
            event_hooks={"request": [partial(_check_destination, httpx2.URL(url))]},
        ) as client,
        client.stream("GET", url, headers=conditions | proof) as response,
    ):
        if response.status_code == httpx2.codes.NOT_MODIFIED and conditions:
            return None
        if response.has_redirect_location:
            raise InputError("The source redirects, and the key is sent to no other address.")
        if response.status_code != httpx2.codes.OK:
            raise RefusedError(response.status_code, _wait(response.headers))
        async for chunk in response.aiter_bytes():
            content += chunk
            feeds.check_size(len(content))
    given = (response.headers.get(name, "") for name in ("etag", "last-modified"))
    return bytes(content), Version(
        *(text if _VALIDATOR.fullmatch(text) else None for text in given)
    )


async def _check_destination(given: httpx2.URL, request: httpx2.Request) -> None:
    """An admin may name a source inside the network, but no source may send Turnout to one."""
    url = request.url
    is_upgrade = url.scheme == "https" and url.port is None
    if url.host == given.host and (url.port == given.port or is_upgrade):
        return
    found = await asyncio.get_running_loop().getaddrinfo(url.raw_host, None)
    if not all(ip_address(address[0]).is_global for *_, address in found):
        raise InputError("The source redirects to a private address, which is not followed.")


def _wait(headers: httpx2.Headers) -> int:
    """In seconds. A date counts from the source's own clock, if the answer gives that."""
    asked = headers.get("retry-after", "").strip()
    if re.fullmatch(r"[0-9]{1,30}", asked):
        return min(int(asked), _LONGEST_WAIT)
    now = _date(headers.get("date", "")) or utc_now()
    return min(max(0, round(((_date(asked) or now) - now).total_seconds())), _LONGEST_WAIT)


def _date(text: str) -> dt.datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)


def _is_about_trust(error: BaseException | None) -> bool:
    return error is not None and (
        isinstance(error, ssl.SSLCertVerificationError)
        or _is_about_trust(error.__cause__ or error.__context__)
    )
