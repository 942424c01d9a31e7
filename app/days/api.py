"""The calendar of a network."""

import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Query

from app.accounts.guards import FOR_VIEWERS
from app.days.calendar import calendar
from app.live.api.live import TheRailway
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like

router = APIRouter(tags=["The log"], dependencies=[FOR_VIEWERS])


class CalendarDay(Answer):
    day: dt.date
    disruption_ids: list[int]
    job_id: int | None = like(7)
    """The latest solve for that day."""
    adoption_id: int | None = like(None)
    is_planned: bool
    """Whether the adopted plan is about each of them, as it now stands."""


@router.get("/networks/{network_id}/calendar")
def list_calendar(
    now: TheRailway, pager: ThePager, days: Annotated[int, Query(ge=1, le=1000)] = 366
) -> Page[CalendarDay]:
    """Of so many days from the running one, those on which anything is open."""
    span = calendar(now, now.day, now.day + dt.timedelta(days=days - 1))
    return pager.among(
        [each for each in span if each.reports],
        lambda each: CalendarDay(
            day=each.day,
            disruption_ids=[row.id for row in each.reports],
            job_id=each.job.id if each.job else None,
            adoption_id=each.working.id if each.working else None,
            is_planned=each.is_planned,
        ),
    )
