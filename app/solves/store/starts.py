"""What a solve started from, kept with it so that it can be shown and run again."""

import datetime as dt
from dataclasses import replace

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
from turnout.replanning import present
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption


class Start(Value):
    """A solve has none if there was neither live data nor a working plan."""

    disruption: Disruption
    """Its own trouble and that of the working plan, with the present as `now`."""
    other_ids: tuple[int, ...] = ()
    """The disruptions in that, besides its own."""
    adoption_id: int | None = None
    late: tuple[Delay, ...] = ()
    cancelled: tuple[str, ...] = ()
    live: LiveCounts | None = None
    live_at: dt.datetime | None = None


class OwnPlan(Value):
    """The dispatcher's plan that a solve searches on from."""

    job_id: int
    plan_id: str
    actions: tuple[Action, ...]
    locks: Locks


def of_job(job: JobRow) -> Start | None:
    return Start.model_validate(job.start) if job.start else None


def situation_from(store: Store, timetable_id: int, start: Start) -> Situation:
    """What was forbidden when the working plan was made stays forbidden."""
    working, locks = None, Locks()
    if start.adoption_id is not None:
        since = store.get(AdoptionRow, start.adoption_id).since
        plan = adoptions.plan(store, start.adoption_id)
        working, locks = Working(plan, since), Locks(bans=plan.locks.bans)
    case = store.case(timetable_id)
    now = present(
        case, start.disruption, working=working, late=start.late, cancelled=start.cancelled
    )
    return replace(now, locks=locks)


def situation(store: Store, solve: JobRow) -> Situation:
    disruption, start = store.get(DisruptionRow, solve.disruption_id), of_job(solve)
    if start is None:
        found = disruptions.situation(store, disruption)
    else:
        found = situation_from(store, disruption.timetable_id, start)
    if not solve.locks:
        return found
    own = OwnPlan.model_validate(solve.locks)
    return replace(found, locks=own.locks, own_plan=own.actions)


def with_live(result: Result, solve: JobRow) -> Result:
    start = of_job(solve)
    return result.model_copy(update={"live": start.live}) if start else result
