"""How full the published day's trains are."""

from typing import Annotated

from fastapi import APIRouter, Depends

from app.accounts.guards import FOR_VIEWERS
from app.networks.api.timetables import TheCase
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from turnout import loads

router = APIRouter(tags=["Edits and demand"], dependencies=[FOR_VIEWERS])


class HourLoad(Answer):
    hour: int = like(7)
    passengers: int = like(4200)


class DayLoad(Answer):
    passengers: int = like(14920)
    no_journey: int = like(0)
    """No published train takes them where they are going."""
    give_up: int = like(12)
    """Every train that would is full, or too much later."""
    full_trains: int = like(3)
    hours: list[HourLoad]
    """When those who have a journey wish to leave."""
    hours_are_guessed: bool = like(False)
    """True if demand is estimated, or was counted by the day and has no profile."""


class TrainLoad(Answer):
    train: str = like("S3-VIL-0549")
    capacity: int | None = like(380)
    runs: list[int] = like([12, 80, 214])
    """Passengers on the run that leaves each call but the last."""


class SectionLoad(Answer):
    """A section in one direction."""

    start: str = like("LAU")
    end: str = like("REN")
    passengers: int = like(3100)
    trains: int = like(24)
    peak_hour: int = like(7)
    in_peak_hour: int = like(1450)


def _loads(case: TheCase) -> loads.Loads:
    return loads.published_loads(case)


TheLoads = Annotated[loads.Loads, Depends(_loads)]


@router.get("/timetables/{timetable_id}/loads")
def get_loads(case: TheCase, day: TheLoads) -> DayLoad:
    return DayLoad(
        passengers=day.passengers,
        no_journey=day.no_journey,
        give_up=day.give_up,
        full_trains=day.full_trains,
        hours=[HourLoad(hour=hour, passengers=people) for hour, people in day.by_hour.items()],
        hours_are_guessed=loads.hours_are_guessed(case),
    )


@router.get("/timetables/{timetable_id}/loads/trains")
def list_train_loads(day: TheLoads, pager: ThePager) -> Page[TrainLoad]:
    """The fullest first."""
    return pager.among(
        day.trains,
        lambda each: TrainLoad(
            train=each.train.id, capacity=each.train.capacity, runs=list(each.runs)
        ),
    )


@router.get("/timetables/{timetable_id}/loads/sections")
def list_section_loads(day: TheLoads, pager: ThePager) -> Page[SectionLoad]:
    """The busiest first."""
    return pager.among(day.tracks, SectionLoad.model_validate)
