"""Making a plan the working timetable, and taking that back."""

from dataclasses import asdict

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.jobs.store import jobs
from app.live.railway import Railway, railway
from app.networks.store import networks
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store, require
from app.shared.store.tables import utc_now
from app.solves.solves import Solve, sound_plan
from app.solves.store import results, starts
from turnout.model.clock import format_minute

_OUT_OF_DATE = 15 * 60
_AGAIN = "Solve again, to start from there."


def adopt(store: Store, solve: Solve, plan_id: str, by: str) -> AdoptionRow:
    """Only a plan that starts from the working plan can follow it, so of two rivals one wins."""
    disruptions.check_real(solve.disruption)
    plan = sound_plan(store, solve, plan_id)
    now, start = railway(store, solve.disruption.timetable.network_id), starts.of_job(solve.job)
    ids = [*(start.other_ids if start else ()), solve.disruption.id]
    rows = [store.get(DisruptionRow, each) for each in ids]
    reported = {d for row in rows for d in disruptions.situation(store, row).disruption.delays}
    situation = solve.situation
    adoption = AdoptionRow(
        network_id=now.network_id,
        timetable_id=solve.disruption.timetable_id,
        day=now.day,
        job_id=solve.job.id,
        plan_id=plan.id,
        summary=plan.summary,
        plan=results.pack(plan),
        since=situation.working.since if situation.working else situation.start,
        now=situation.now,
        disruption_ids=ids,
        late=[asdict(delay) for delay in situation.disruption.delays if delay not in reported],
        adopted_by=by,
    )
    with store.transaction() as session:
        networks.lock(session, now.network_id)
        working = adoptions.working(session, now.network_id, now.fixed_day)
        if working and working.is_of(solve.job.id, plan.id):
            if working.adopted_by == by:
                return working
            raise ConflictError(f"{working.adopted_by} has already adopted this very plan.")
        _check_basis(now, solve, working, start.adoption_id if start else None)
        states = [require(session, DisruptionRow, each).state for each in ids]
        if DisruptionState.REPLACED in states or states[-1] == DisruptionState.CLOSED:
            raise ConflictError("The disruption has been changed or closed since this was solved.")
        session.add(adoption)
        session.flush()
        subject = f"adoption {adoption.id}: plan {plan.id} of job {solve.job.id}"
        audit.add(session, by, "plan.adopt", subject)
    if not solve.job.is_over:
        jobs.request_stop(store, solve.job.id)
    return adoption


def _check_basis(
    now: Railway, solve: Solve, working: AdoptionRow | None, basis_id: int | None
) -> None:
    if working and working.id != basis_id:
        raise ConflictError(
            f"{working.adopted_by} has adopted another plan, which this one does not start "
            f"from: “{working.summary}”. {_AGAIN}"
        )
    if basis_id is not None and working is None:
        raise ConflictError(f"The plan that this one starts from no longer stands. {_AGAIN}")
    if solve.disruption.timetable_id != now.timetable.id:
        raise ConflictError(
            f"This plan is for version {solve.disruption.timetable.version} of the timetable, "
            f"and version {now.timetable.version} is in use. Report the disruption on that."
        )
    then, clock = solve.situation.now, now.clock if now.live else None
    if then is not None and clock is not None and clock - then > _OUT_OF_DATE:
        raise ConflictError(
            f"This plan starts at {format_minute(then)}, and it is now {format_minute(clock)}. "
            f"{_AGAIN}"
        )


def withdraw(store: Store, adoption_id: int, by: str) -> AdoptionRow:
    """The plan before it is then the working plan again, or else the published timetable."""
    with store.transaction() as session:
        adoption = require(session, AdoptionRow, adoption_id)
        networks.lock(session, adoption.network_id)
        session.refresh(adoption)
        if adoption.ended_at is not None:
            raise ConflictError(f"{adoption.ended_by} has already ended this plan.")
        working = adoptions.working(session, adoption.network_id, adoption.day)
        if working and working.id != adoption.id:
            raise ConflictError(
                f"{working.adopted_by} has since adopted a plan that builds on this one. "
                "Withdraw that first."
            )
        adoption.ended_at, adoption.ended_by, adoption.is_withdrawn = utc_now(), by, True
        audit.add(session, by, "plan.withdraw", f"adoption {adoption.id}")
    return adoption
