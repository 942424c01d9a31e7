"""The audit log."""

import datetime as dt
from functools import partial

from fastapi import APIRouter

from app.api.context import FOR_ADMINS
from app.api.paging import Page, ThePager
from app.api.schema import Answer, like
from app.dependencies import TheStore
from app.store import audit

router = APIRouter(tags=["Access"], dependencies=[FOR_ADMINS])


class AuditEntry(Answer):
    id: int = like(1)
    at: dt.datetime
    actor: str = like("desk1")
    action: str = like("job.stop")
    subject: str = like("job 12")


@router.get("/audit")
def list_audit_entries(store: TheStore, pager: ThePager) -> Page[AuditEntry]:
    """Who changed what, the newest first."""
    return pager.newest(partial(audit.entries, store), AuditEntry.model_validate)
