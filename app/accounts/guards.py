"""Every route depends on `requires(role)` or on `public`; a test sees to that."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request

from app.accounts import local
from app.accounts.store import sessions, tokens, users
from app.shared.roles import LOCAL, Caller, Role
from app.shared.store.database import Store

SIGN_IN = "/sign-in"
COOKIE = "turnout_session"
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class Guard:
    role: Role

    def __call__(self, request: Request) -> Caller:
        refuse_other_sites(request)
        caller = identify(request)
        if not caller.may(self.role):
            cause = (
                f"This needs the role {self.role}, and {caller.name} has the role {caller.role}."
            )
            raise HTTPException(403, cause)
        return caller


def requires(role: Role) -> Guard:
    """For `Depends`: it gives the `Caller`, if they have this role or a higher one."""
    return Guard(role)


async def public(request: Request) -> None:
    """For `Depends`: the mark of a route that is open to all."""
    refuse_other_sites(request)


Viewer = Annotated[Caller, Depends(requires(Role.VIEWER))]
Dispatcher = Annotated[Caller, Depends(requires(Role.DISPATCHER))]
Planner = Annotated[Caller, Depends(requires(Role.PLANNER))]
Admin = Annotated[Caller, Depends(requires(Role.ADMIN))]


def identify(request: Request) -> Caller:
    """Raises 401 or 403 for a stranger. The answer is kept as `request.state.caller`."""
    caller: Caller = getattr(request.state, "caller", None) or _look_up(request)
    request.state.caller = caller
    return caller


def refuse_other_sites(request: Request) -> None:
    """Against CSRF. Browsers say where a request comes from, and no page can make them lie."""
    if request.method not in SAFE_METHODS and _is_cross_site(request):
        raise HTTPException(403, "Turnout takes changes only from its own pages.")


def _look_up(request: Request) -> Caller:
    store: Store = request.app.state.store
    # Any other scheme is meant for a proxy in front.
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        if caller := tokens.caller(store, token.strip()):
            return caller
        raise _unknown("This token is unknown or revoked, or its user is disabled.")
    if (cookie := request.cookies.get(COOKIE)) and (caller := sessions.caller(store, cookie)):
        return caller
    if users.any_exist(store):
        raise _unknown("Sign in, or send a token as “Authorization: Bearer TOKEN”.")
    if local.is_local(request):
        return LOCAL
    raise HTTPException(
        403,
        "Turnout has no accounts yet, so it answers only on its own machine, as localhost and "
        f"through no proxy. Add an account there: {local.ADD_AN_ADMIN}",
    )


def _unknown(cause: str) -> HTTPException:
    return HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})


def _is_cross_site(request: Request) -> bool:
    site = request.headers.get("sec-fetch-site")
    if site is not None:
        return site not in ("same-origin", "none")
    # Over plain HTTP a browser sends only the origin. What sends neither is no browser.
    origin = request.headers.get("origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("host")


def client_address(request: Request) -> str:
    """For the throttle and the audit log."""
    return request.client.host if request.client else "unknown"


FOR_VIEWERS = Depends(requires(Role.VIEWER))
FOR_DISPATCHERS = Depends(requires(Role.DISPATCHER))
FOR_ADMINS = Depends(requires(Role.ADMIN))
