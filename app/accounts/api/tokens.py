"""API tokens. The store writes each change to the audit log."""

import datetime as dt
from functools import partial

from fastapi import APIRouter, Response
from pydantic import Field

from app.accounts.guards import FOR_ADMINS, Admin
from app.accounts.store import tokens
from app.accounts.store.tables import TokenRow
from app.shared.api.context import Id, locate
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Order, like
from app.shared.dependencies import TheStore
from app.shared.store import paging

router = APIRouter(tags=["Access"])


class Token(Answer):
    id: int = like(1)
    user: str = like("desk1")
    """The token has this user's role."""
    label: str = like("Passenger information")
    created_at: dt.datetime
    last_used_at: dt.datetime | None
    """To within five minutes."""
    revoked_at: dt.datetime | None


class TokenWithSecret(Token):
    secret: str = like("turnout_…")
    """What goes after `Bearer`. It is shown only now."""


class NewToken(Order):
    user: str = like("desk1")
    label: str = Field(default="", examples=["Wall board"])


@router.get("/tokens", dependencies=[FOR_ADMINS])
def list_tokens(store: TheStore, pager: ThePager) -> Page[Token]:
    """The newest first, revoked ones too."""
    return pager.newest(partial(paging.newest, store, TokenRow), _shown)


@router.post("/tokens", status_code=201)
def create_token(
    caller: Admin, store: TheStore, response: Response, new: NewToken
) -> TokenWithSecret:
    """It takes no `Idempotency-Key`, as the secret is not kept and so cannot be sent again."""
    row, secret = tokens.create(store, caller.name, new.user, new.label)
    locate(response, f"/tokens/{row.id}")
    response.headers["Cache-Control"] = "no-store"
    return TokenWithSecret(**dict(_shown(row)), secret=secret)


@router.get("/tokens/{token_id}", dependencies=[FOR_ADMINS])
def get_token(store: TheStore, token_id: Id) -> Token:
    return _shown(store.get(TokenRow, token_id))


@router.post("/tokens/{token_id}/revoke")
def revoke_token(caller: Admin, store: TheStore, token_id: Id) -> Token:
    return _shown(tokens.revoke(store, caller.name, token_id))


def _shown(row: TokenRow) -> Token:
    return Token(
        id=row.id,
        user=row.user.name,
        label=row.label,
        created_at=row.created_at,
        last_used_at=row.last_used_at,
        revoked_at=row.revoked_at,
    )
