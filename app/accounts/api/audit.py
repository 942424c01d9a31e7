"""The audit log."""

import datetime as dt
from functools import partial

from fastapi import APIRouter

from app.accounts.guards import FOR_ADMINS
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.store import audit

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
