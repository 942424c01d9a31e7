"""Making a plan the working timetable, and taking that back."""

from collections.abc import Iterator
from dataclasses import asdict

from app.adoption.out_of_date import news_since
from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.jobs.store import jobs
from app.live.railway import Railway, railway
from app.log.store.state import PlanState
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn, writing
from app.reports import standing
from app.reports.ends import incidents_of
from app.reports.report import report_of
from app.shared.store.database import ConflictError, NotFoundError, Store
from app.solves.solves import Solve, sound_plan
from app.solves.start_point import is_study
from app.solves.store import results, starts
from turnout.model.clock import format_minute
from turnout.model.result import ScoredPlan

_OUT_OF_DATE = 15 * 60
_AGAIN = "Solve again, to start from there."


class OutOfDateError(ConflictError):
    """The plan could be adopted once it has been re-timed."""


@until_in_turn
def adopt(store: Store, solve: Solve, plan_id: str, by: str) -> AdoptionRow:
    """Only a plan that starts from the working plan can follow it, so of two rivals one wins."""
    now = railway_of(store, solve)
    working = now.working
    if working and working.is_of(solve.job.id, plan_id):
        if working.adopted_by == by:
            return working
        raise ConflictError(f"{working.adopted_by} has already adopted this very plan.")
    standing.check_open(now.state, solve.disruption)
    plan = sound_plan(store, solve, plan_id)
    _check_basis(now, solve, plan)
    if causes := list(why_out_of_date(now, solve, plan)):
        if is_too_late(now, solve):
            raise ConflictError("That trouble is over, so no plan for it can be adopted any more.")
        raise OutOfDateError(f"{' '.join(causes)} Re-time the plan, or solve again.")
    adoption = _adoption(now, solve, plan, by)
    time = now.clock if now.clock is not None else adoption.now
    with writing(store, now.state, by, day=now.day, time=time) as log:
        log.session.add(adoption)
        log.session.flush()
        ahead = "" if now.is_running_day else f" for {now.day:%A} {now.day}"
        log.add(Kind.ADOPTED, f"Adopted{ahead}: {plan.summary}", adoption_id=adoption.id)
        log.audit("plan.adopt", f"adoption {adoption.id}: plan {plan.id} of job {solve.job.id}")
    if not solve.job.is_over:
        jobs.request_stop(store, solve.job.id)
    return adoption


def railway_of(store: Store, solve: Solve) -> Railway:
    """On the day that it is for."""
    return railway(store, solve.timetable.network_id, solve.day)


def _adoption(now: Railway, solve: Solve, plan: ScoredPlan, by: str) -> AdoptionRow:
    start, situation = starts.or_alone(now.store, solve.job), solve.situation
    ids = [*start.other_ids, solve.disruption.id]
    reports = (
        report_of(now.store, each).on(now.store, solve.timetable.id, now.day) for each in ids
    )
    reported = {delay for each in reports for delay in each.on_the_day.delays}
    return AdoptionRow(
        network_id=now.network_id,
        timetable_id=solve.timetable.id,
        day=now.day,
        job_id=solve.job.id,
        plan_id=plan.id,
        summary=plan.summary,
        plan=results.pack(plan),
        since=situation.working.since if situation.working else situation.start,
        now=None if start.is_ahead else situation.now,
        disruption_ids=ids,
        late=[asdict(delay) for delay in situation.disruption.delays if delay not in reported],
        adopted_by=by,
        follows_id=now.working.id if now.working else None,
    )


def _check_basis(now: Railway, solve: Solve, plan: ScoredPlan) -> None:
    if now.day < (now.state.missing or now.state).day:
        raise ConflictError(f"This plan is for {now.day:%A} {now.day}, which is over.")
    working, basis_id = now.working, solve.start.adoption_id if solve.start else None
    if working and working.id != basis_id and not _is_change_to_working(now, solve, plan):
        raise ConflictError(
            f"{working.adopted_by} has adopted another plan, which this one does not start "
            f"from: “{working.summary}”. {_AGAIN}"
        )
    if basis_id is not None and working is None:
        raise ConflictError(f"The plan that this one starts from no longer stands. {_AGAIN}")


def can_follow(now: Railway, solve: Solve, plan: ScoredPlan) -> bool:
    """Whether it could take the place of the working plan, at least once it is re-timed."""
    try:
        _check_basis(now, solve, plan)
    except ConflictError:
        return False
    return True


def _is_change_to_working(now: Railway, solve: Solve, plan: ScoredPlan) -> bool:
    working = now.working
    while working and working.job_id == solve.job.id and plan.changed:
        if plan.changed.previous == working.plan_id:
            return True
        try:
            plan = results.plan(now.store, solve.job.id, plan.changed.previous)
        except NotFoundError:
            break
    return False


def is_too_late(now: Railway, solve: Solve) -> bool:
    """Whether solving again could only give a study."""
    incident = now.state.open.get(solve.disruption.incident_id)
    if incident is None or now.clock is None:
        return False
    return is_study(now, now.reported(incident).placed.on_the_day, incident.id, now.minute)


def why_out_of_date(now: Railway, solve: Solve, plan: ScoredPlan) -> Iterator[str]:
    start = starts.or_alone(now.store, solve.job)
    ids = [*start.other_ids, solve.disruption.id]
    yield from news_since(now, start, ids, solve.timetable.id)
    if now.clock is None:
        return
    minute, own = now.clock - now.clock % 60, {a.steps: a for a in plan.actions if not a.given}
    changed, then = list(own.values()), None if start.is_ahead else start.disruption.now
    if now.working and now.working.job_id == solve.job.id:
        before = {a.steps: a for a in adoptions.plan(now.store, now.working.id).actions}
        changed = [(own | before)[steps] for steps in own.keys() ^ before.keys()]
        changed = [action for action in changed if not action.given or action not in plan.actions]
    deadlines = [action.decide_by for action in changed if action.decide_by is not None]
    if deadlines and min(deadlines) < minute:
        first = format_minute(min(deadlines))
        yield f"One of its orders was due by {first}, and it is now {format_minute(minute)}."
    elif then is not None and minute - then > _OUT_OF_DATE:
        yield f"This plan starts at {format_minute(then)}, and it is now {format_minute(minute)}."


@until_in_turn
def withdraw(store: Store, adoption_id: int, by: str) -> AdoptionRow:
    """The plan before it is in force again, if any of its trouble is still open."""
    adoption = store.kept(AdoptionRow, adoption_id)
    now = railway(store, adoption.network_id)
    tenure = now.state.tenures[adoption.id]
    if tenure.ended and tenure.state == PlanState.SUPERSEDED and adoption.day in now.state.working:
        raise ConflictError(
            f"{tenure.ended.actor} has since adopted a plan that builds on this one. "
            "Withdraw that first."
        )
    if tenure.ended:
        raise ConflictError(f"{tenure.ended.actor} has already ended this plan.")
    before = store.kept(AdoptionRow, adoption.follows_id) if adoption.follows_id else None
    stands = before is not None and bool(incidents_of(store, before) & now.state.open.keys())
    time = now.clock if adoption.day == now.day else None
    with writing(store, now.state, by, day=adoption.day, time=time) as log:
        log.add(Kind.WITHDRAWN, f"Withdrew the plan “{adoption.summary}”", adoption_id=adoption.id)
        log.audit("plan.withdraw", f"adoption {adoption.id}")
        if before and stands:
            text = f"The plan “{before.summary}” is in force again"
            log.add(Kind.REINSTATED, text, adoption_id=before.id)
    return adoption
