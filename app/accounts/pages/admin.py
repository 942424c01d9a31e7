"""For admins: users, tokens and the audit log."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from app.accounts.guards import Admin
from app.accounts.pages.sign_in import check_repeated, keep_secret
from app.accounts.store import tokens, users
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text
from app.shared.pages.responses import go_to, page
from app.shared.roles import Role
from app.shared.store import audit
from app.shared.store.database import LARGEST_ID, Store
from turnout.errors import InputError, Problem

router = APIRouter(prefix="/admin")

_ENTRIES_ON_A_PAGE = 100
_TOKENS = "/admin/tokens"
_NEW_TOKEN = "turnout_new_token"
_HANDOVER_SECONDS = 60
ChosenRole = Annotated[Role, Form()]


@router.get("")
def list_users(request: Request, store: TheStore, _: Admin) -> Response:
    return _users(request, store)


@router.post("/users")
def add_user(
    request: Request,
    store: TheStore,
    admin: Admin,
    role: ChosenRole,
    name: Text = "",
    password: Text = "",
    again: Text = "",
) -> Response:
    try:
        check_repeated(password, again)
        users.add(store, admin.name, name, role, password)
    except InputError as error:
        return _users(request, store, error.problems, name, role)
    return go_to(request, "/admin")


@router.get("/users/{name}")
def one_user(
    request: Request, store: TheStore, _: Admin, name: str, changed: bool = False
) -> Response:
    return _user(request, store, name, changed=changed)


@router.post("/users/{name}/role")
def set_role(
    request: Request, store: TheStore, admin: Admin, name: str, role: ChosenRole
) -> Response:
    try:
        user = users.set_role(store, admin.name, name, role)
    except InputError as error:
        return _user(request, store, name, error.problems)
    stepped_down = user.id == admin.user_id and role != Role.ADMIN
    return go_to(request, "/" if stepped_down else "/admin")


@router.post("/users/{name}/password")
def set_password(
    request: Request,
    store: TheStore,
    admin: Admin,
    name: str,
    password: Text = "",
    again: Text = "",
) -> Response:
    try:
        check_repeated(password, again)
        user = users.set_password(store, admin.name, name, password)
    except InputError as error:
        return _user(request, store, name, error.problems)
    return go_to(request, f"/admin/users/{user.name}?changed=true")


@router.post("/users/{name}/disabled")
def set_disabled(
    request: Request, store: TheStore, admin: Admin, name: str, disabled: Annotated[bool, Form()]
) -> Response:
    try:
        users.set_disabled(store, admin.name, name, disabled)
    except InputError as error:
        return _user(request, store, name, error.problems)
    return go_to(request, "/admin")


@router.get("/tokens")
def list_tokens(request: Request, store: TheStore, _: Admin) -> Response:
    secret = request.cookies.get(_NEW_TOKEN, "")
    # Any program on another port of this host can set a cookie, so it is checked.
    made = tokens.find(store, secret)
    response = (
        _tokens(request, store, user=made.user.name, secret=secret)
        if made
        else _tokens(request, store)
    )
    response.delete_cookie(_NEW_TOKEN, _TOKENS)
    return response


@router.post("/tokens")
def create_token(
    request: Request, store: TheStore, admin: Admin, user: Text = "", label: Text = ""
) -> Response:
    try:
        _, secret = tokens.create(store, admin.name, user, label)
    except InputError as error:
        return _tokens(request, store, error.problems, user, label)
    # The page that shows it must not be the answer to this form, which a reload would send again.
    response = go_to(request, _TOKENS)
    keep_secret(request, response, _NEW_TOKEN, secret, _TOKENS, _HANDOVER_SECONDS)
    return response


@router.post("/tokens/{token_id}/revoke")
def revoke_token(request: Request, store: TheStore, admin: Admin, token_id: int) -> Response:
    tokens.revoke(store, admin.name, token_id)
    return go_to(request, _TOKENS)


@router.get("/audit")
def audit_log(
    request: Request,
    store: TheStore,
    _: Admin,
    before: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None,
) -> Response:
    found = audit.entries(store, _ENTRIES_ON_A_PAGE + 1, before)
    shown = found[:_ENTRIES_ON_A_PAGE]
    return page(request, "accounts/audit.html", entries=shown, has_older=len(found) > len(shown))


def _users(
    request: Request,
    store: Store,
    problems: Sequence[Problem] = (),
    name: str = "",
    role: Role = Role.DISPATCHER,
) -> Response:
    return page(
        request,
        "accounts/users.html",
        422 if problems else 200,
        users=users.everyone(store),
        problems=problems,
        name=name,
        role=role,
    )


def _user(
    request: Request,
    store: Store,
    name: str,
    problems: Sequence[Problem] = (),
    changed: bool = False,
) -> Response:
    status, user = 422 if problems else 200, users.find(store, name)
    return page(
        request, "accounts/user.html", status, user=user, problems=problems, changed=changed
    )


def _tokens(
    request: Request,
    store: Store,
    problems: Sequence[Problem] = (),
    user: str = "",
    label: str = "",
    secret: str = "",
) -> Response:
    return page(
        request,
        "accounts/tokens.html",
        422 if problems else 200,
        tokens=tokens.every(store),
        users=[row for row in users.everyone(store) if not row.disabled],
        problems=problems,
        user=user,
        label=label,
        secret=secret,
    )
