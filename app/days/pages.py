"""The calendar of a network."""

import datetime as dt
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import requires
from app.days.calendar import calendar
from app.live.pages.context import TheRailway
from app.networks.pages import about
from app.shared.pages.responses import page
from app.shared.roles import Role

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_WEEKS = 5


@router.get("/networks/{network_id}/calendar")
def calendar_page(
    request: Request, now: TheRailway, week: Annotated[int, Query(ge=0, le=300)] = 0
) -> Response:
    """`week` counts from that of the running day."""
    monday = now.day + dt.timedelta(weeks=week, days=-now.day.weekday())
    days = calendar(now, monday, monday + dt.timedelta(weeks=_WEEKS, days=-1))
    later = [
        each.row for each in now.open if each.report.first_day(now.store, now.day) > days[-1].day
    ]
    shown: dict[str, Any] = {"days": days, "later": later, "week": week, "weeks": _WEEKS}
    return page(request, "days/calendar.html", **about(now.store, now.timetable), now=now, **shown)
