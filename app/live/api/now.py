"""Where the trains are, and what is closed, at one time."""

import datetime as dt
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Query

from app.accounts.guards import FOR_VIEWERS
from app.live.api.live import TheDay
from app.live.charts.diagram import running_diagram
from app.live.moment import Moment
from app.log import looking_back
from app.shared.api.figure import Figure
from app.shared.api.schema import Answer, like
from app.shared.charts.view import TheView
from turnout.live.expected import Whereabouts
from turnout.model.action import ServiceKind
from turnout.model.clock import Time

router = APIRouter(tags=["Live data"], dependencies=[FOR_VIEWERS])


def _moment(
    now: TheDay,
    at: Annotated[Time | None, Query(description="By default the present.")] = None,
    as_of: Annotated[
        dt.datetime | None, Query(description="A past moment, to see things as they stood then.")
    ] = None,
) -> Moment:
    return Moment(looking_back.at_moment(now, as_of) if as_of else now, at)


TheMoment = Annotated[Moment, Depends(_moment)]


class RunningService(Answer):
    service: str = like("S2-VAL-0610")
    train: str | None = like("S2-VAL-0610")
    """Null for a service that the working plan adds."""
    kind: ServiceKind
    last_station: str = like("COS")
    next_station: str = like("REN")
    share: float = like(0.4)
    """Of the run's time, how much has passed. 0 while it stands at `last_station`."""
    seconds_late: int = like(420)

    @classmethod
    def of(cls, found: Whereabouts) -> Self:
        movement = found.movement
        return cls(
            service=movement.id,
            train=movement.train.id if movement.train else None,
            kind=movement.kind,
            last_station=found.last.station,
            next_station=found.next.station,
            share=round(found.share, 3),
            seconds_late=found.seconds_late,
        )


class NetworkNow(Answer):
    day: dt.date
    time: Time
    running: list[RunningService]
    """All that is under way or overdue, by the working plan, live data and what is reported."""
    cancelled: list[str]
    """Trains that would be under way, or would leave within half an hour."""
    open_disruption_ids: list[int]
    adoption_id: int | None = like(2)
    """The working plan."""


@router.get("/networks/{network_id}/now")
def get_now(moment: TheMoment) -> NetworkNow:
    return NetworkNow(
        day=moment.railway.day,
        adoption_id=moment.railway.state.working.get(moment.railway.day),
        time=moment.time,
        running=list(map(RunningService.of, moment.trains)),
        cancelled=[train.id for train in moment.cancelled],
        open_disruption_ids=[trouble.row.id for trouble in moment.troubles],
    )


@router.get("/networks/{network_id}/figures/diagram")
def get_now_diagram(moment: TheMoment, view: TheView) -> Figure:
    """The time-space diagram around that time."""
    return Figure(**running_diagram(moment, view.options(moment.railway.case, moment.trouble)))
