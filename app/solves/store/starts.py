"""What a solve started from, kept with it so that it can be shown and run again."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache

from pydantic import Field

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobRow
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from turnout.model.action import Action
from turnout.model.locks import Locks
from turnout.model.result import LiveCounts, Result
from turnout.model.situation import Situation, Working
from turnout.model.value import Value
from turnout.replanning import Refusal, present
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

_STARTS_KEPT = 64


class Start(Value):
    """A solve without one is of its disruption alone, as a playbook's is."""

    disruption: Disruption
    """Its own trouble and all else that was open or planned for, with the present as `now`."""
    other_ids: tuple[int, ...] = ()
    """The disruptions in that, besides its own."""
    adoption_id: int | None = None
    late: tuple[Delay, ...] = ()
    cancelled: tuple[str, ...] = ()
    skipped: dict[str, tuple[int, ...]] = Field(default_factory=dict)
    left: dict[str, int] = Field(default_factory=dict)
    """By train: the positions that live data says it does not serve, and the last it has left."""
    live: LiveCounts | None = None
    live_at: dt.datetime | None = None
    event_id: int = 0
    """The last of its network's events that it knew of."""
    catches_up: bool = False
    """Whether trouble that began before `now` is taken to have held trains up since."""
    is_ahead: bool = False
    """Nobody had said what time it was, so any `now` is only a time before all the trouble."""
    refusals: tuple[Refusal, ...] = ()
    """Those that the working plan does not know of."""
    unplaced: tuple[str, ...] = ()
    """Open trouble that the timetable has no place for."""


class OwnPlan(Value):
    """The dispatcher's plan that a solve searches on from."""

    job_id: int
    plan_id: str
    actions: tuple[Action, ...]
    locks: Locks
    is_retimed: bool = False
    """The solve is only to bring that plan up to the present."""


def of_job(job: JobRow) -> Start | None:
    return Start.model_validate(job.start) if job.start else None


def or_alone(store: Store, solve: JobRow) -> Start:
    row = store.kept(DisruptionRow, solve.disruption_id)
    return of_job(solve) or Start(disruption=disruptions.situation(store, row).disruption)


@lru_cache(_STARTS_KEPT)
def of_adoption(store: Store, adoption_id: int) -> Start:
    return or_alone(store, store.get(JobRow, store.kept(AdoptionRow, adoption_id).job_id))


def situation_from(store: Store, timetable_id: int, start: Start) -> Situation:
    working = None
    if start.adoption_id is not None:
        since = store.kept(AdoptionRow, start.adoption_id).since
        working = Working(adoptions.plan_on(store, start.adoption_id, timetable_id), since)
    return present(
        store.case(timetable_id),
        start.disruption,
        working=working,
        late=start.late,
        cancelled=start.cancelled,
        skipped=start.skipped,
        left=start.left,
        refusals=start.refusals,
        catch_up=start.catches_up,
    )


def situation(store: Store, solve: JobRow) -> Situation:
    assert solve.timetable_id is not None
    found = situation_from(store, solve.timetable_id, or_alone(store, solve))
    if not solve.locks:
        return found
    own = OwnPlan.model_validate(solve.locks)
    return replace(found, locks=own.locks, own_plan=own.actions)


def with_live(result: Result, solve: JobRow) -> Result:
    start = of_job(solve)
    return result.model_copy(update={"live": start.live}) if start else result
