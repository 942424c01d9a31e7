"""Signing in and out, and changing one's own password."""

import re
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from starlette.datastructures import FormData

from app.accounts.guards import COOKIE, SIGN_IN, Viewer, client_address, public
from app.accounts.store import sessions, users
from app.accounts.store.throttle import ThrottledError
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text
from app.shared.pages.responses import go_to, page, part
from turnout.errors import InputError, Problem

router = APIRouter()

_OWN_ADDRESS = re.compile(r"/(?![/\\])[!-~]*")


async def _small_form(request: Request) -> FormData:
    """Anyone may send this one."""
    return await request.form(max_files=0, max_fields=8, max_part_size=16_384)


@router.get(SIGN_IN, dependencies=[Depends(public)])
def sign_in_page(
    request: Request, store: TheStore, onward: Annotated[str, Query(alias="next")] = "/"
) -> Response:
    return _form(request, "", onward) if users.any_exist(store) else go_to(request, "/")


@router.post(SIGN_IN, dependencies=[Depends(public)])
def sign_in(
    request: Request, store: TheStore, form: Annotated[FormData, Depends(_small_form)]
) -> Response:
    name, password, onward = (str(form.get(field, "")) for field in ("name", "password", "next"))
    try:
        secret = sessions.sign_in(store, name, password, client_address(request))
    except InputError as error:
        return _form(request, name, onward, str(error), 422)
    except ThrottledError as error:
        response = _form(request, name, onward, str(error), 429)
        response.headers["Retry-After"] = str(error.seconds)
        return response
    sessions.sign_out(store, request.cookies.get(COOKIE, ""))
    return _signed_in(request, onward if _OWN_ADDRESS.fullmatch(onward) else "/", secret)


@router.post("/sign-out")
def sign_out(request: Request, store: TheStore, _: Viewer) -> Response:
    sessions.sign_out(store, request.cookies.get(COOKIE, ""))
    response = go_to(request, SIGN_IN)
    response.delete_cookie(COOKIE)
    return response


@router.get("/account")
def account(request: Request, caller: Viewer, changed: bool = False) -> Response:
    if caller.user_id is None:
        return go_to(request, "/admin")
    return page(request, "accounts/account.html", changed=changed, problems=())


@router.post("/account/password")
def change_password(
    request: Request,
    store: TheStore,
    caller: Viewer,
    current: Text = "",
    password: Text = "",
    again: Text = "",
) -> Response:
    address = client_address(request)
    try:
        check_repeated(password, again)
        sessions.change_password(store, caller.name, current, password, address)
    except InputError as error:
        return page(request, "accounts/account.html", 422, changed=False, problems=error.problems)
    except ThrottledError as error:
        problems = [Problem(str(error), field="current")]
        return page(request, "accounts/account.html", 429, changed=False, problems=problems)
    secret = sessions.sign_in(store, caller.name, password, address)
    return _signed_in(request, "/account?changed=true", secret)


def check_repeated(password: str, again: str) -> None:
    if password != again:
        raise InputError(Problem("The two passwords differ.", field="again"))


def _form(request: Request, name: str, onward: str, fault: str = "", status: int = 200) -> Response:
    return part(request, "accounts/sign_in.html", status, name=name, onward=onward, fault=fault)


def _signed_in(request: Request, onward: str, secret: str) -> Response:
    response = go_to(request, onward)
    keep_secret(request, response, COOKIE, secret)
    return response


def keep_secret(
    request: Request,
    response: Response,
    name: str,
    secret: str,
    path: str = "/",
    seconds: int | None = None,
) -> None:
    """In a cookie that no script can read."""
    # Behind a proxy that ends TLS, the browser's word tells what the connection does not.
    secure = request.scope["scheme"] == "https" or request.headers.get("origin", "")[:6] == "https:"
    response.set_cookie(
        name, secret, seconds, path=path, secure=secure, httponly=True, samesite="lax"
    )
