"""Accounts. The store writes each change to the audit log."""

import datetime as dt
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Path, Request, Response
from pydantic import SecretStr

from app.accounts.guards import FOR_ADMINS, Admin, Viewer, client_address
from app.accounts.store import sessions, users
from app.accounts.store.throttle import ThrottledError
from app.shared.api.context import locate
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Order, like
from app.shared.dependencies import TheStore
from app.shared.roles import Role

router = APIRouter(tags=["Access"])

Name = Annotated[str, Path(examples=["desk1"])]


class Me(Answer):
    name: str = like("desk1")
    role: Role = like("dispatcher")


class User(Me):
    disabled: bool = like(False)
    created_at: dt.datetime


class NewRole(Order):
    role: Role = like("dispatcher")


class NewPassword(Order):
    password: SecretStr = like("ten letters or more")


class PasswordChange(NewPassword):
    current: SecretStr = like("ten letters or more")


class NewUser(NewPassword, NewRole):
    name: str = like("desk1")


@router.get("/me")
async def get_me(caller: Viewer) -> Me:
    """Whom the token stands for. While no account exists, that is `(local)`, an admin."""
    return Me.model_validate(caller)


@router.put("/me/password")
def change_password(caller: Viewer, store: TheStore, request: Request, new: PasswordChange) -> Me:
    """It signs you out everywhere, but your tokens stay. Wrong tries are throttled."""
    current, password = new.current.get_secret_value(), new.password.get_secret_value()
    address = client_address(request)
    try:
        sessions.change_password(store, caller.name, current, password, address)
    except ThrottledError as error:
        raise HTTPException(429, str(error), {"Retry-After": str(error.seconds)}) from None
    return Me.model_validate(caller)


@router.get("/users", dependencies=[FOR_ADMINS])
def list_users(store: TheStore, pager: ThePager) -> Page[User]:
    return pager.among(users.everyone(store), User.model_validate)


@router.post("/users", status_code=201)
def add_user(caller: Admin, store: TheStore, response: Response, new: NewUser) -> User:
    """The first must be an admin. From then on, every request needs a token or a session."""
    user = users.add(store, caller.name, new.name, new.role, new.password.get_secret_value())
    locate(response, f"/users/{quote(user.name)}")
    return User.model_validate(user)


@router.get("/users/{name}", dependencies=[FOR_ADMINS])
def get_user(store: TheStore, name: Name) -> User:
    return User.model_validate(users.find(store, name))


@router.put("/users/{name}/role")
def set_role(caller: Admin, store: TheStore, name: Name, new: NewRole) -> User:
    return User.model_validate(users.set_role(store, caller.name, name, new.role))


@router.put("/users/{name}/password")
def set_password(caller: Admin, store: TheStore, name: Name, new: NewPassword) -> User:
    """It signs the user out everywhere. Their tokens stay."""
    user = users.set_password(store, caller.name, name, new.password.get_secret_value())
    return User.model_validate(user)


@router.post("/users/{name}/disable")
def disable_user(caller: Admin, store: TheStore, name: Name) -> User:
    """Their sessions end, and their tokens do not work while they are disabled."""
    return User.model_validate(users.set_disabled(store, caller.name, name, True))


@router.post("/users/{name}/enable")
def enable_user(caller: Admin, store: TheStore, name: Name) -> User:
    return User.model_validate(users.set_disabled(store, caller.name, name, False))
