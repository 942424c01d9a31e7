"""Until an account exists, only this machine's own user may reach the app."""

import ipaddress
from urllib.parse import urlsplit

from fastapi import Request

from app.accounts.store import users
from app.shared.store.database import Store
from turnout.errors import InputError

ADD_AN_ADMIN = "turnout users add NAME --role admin"
_FORWARDING = ("forwarded", "x-forwarded", "via", "x-real-ip", "x-client-ip", "true-client-ip")


def check_address(store: Store, host: str) -> None:
    """Whether the server may listen there."""
    if not is_loopback(host) and not users.any_exist(store):
        raise InputError(
            f"Turnout has no accounts yet, so it listens only on this machine: {host} is not "
            f"127.0.0.1, ::1 or localhost. Add an account first: {ADD_AN_ADMIN}"
        )


def is_local(request: Request) -> bool:
    """A proxy on this machine connects from loopback too, but on behalf of anyone.

    Unless told otherwise, nginx adds no header. But it speaks HTTP/1.0, which no browser does.
    """
    return (
        request.client is not None
        and is_loopback(request.client.host)
        and request.scope["http_version"] != "1.0"
        and not any(name.startswith(_FORWARDING) for name in request.headers)
        and _names_this_machine(request.headers.get("host", ""))
    )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _names_this_machine(host_header: str) -> bool:
    """Another site can point its own name at 127.0.0.1, but the browser still sends that name."""
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname or "")
    except ValueError:
        return False
