"""What is kept of an entry's result beside it, so that a ranking need open no result."""

from typing import Self

from sqlalchemy import update

from app.jobs.store import jobs
from app.playbooks.store.tables import EntryRow
from app.shared.store.database import Store
from turnout.model.precedent import Precedent
from turnout.model.result import Figures, Result
from turnout.model.situation import Situation
from turnout.model.value import Value
from turnout.results.guesses import Guess, guesses_under

_FEW_PLANS = 100


class Outcome(Value):
    """Of the first recommendation."""

    plan_id: str
    summary: str
    orders: int
    figures: Figures
    passenger_minutes: float
    passenger_minutes_holding: float
    """If no order were given."""
    hurried: bool = False
    """Its search ended so soon that a much better plan is likely."""
    guesses: tuple[Guess, ...] | None = None
    """Those that its plan rests on. None if an earlier release stored it."""

    @classmethod
    def of(cls, situation: Situation, result: Result) -> Self:
        plan, search = result.plan(result.recommended[0].plan), result.search
        return cls(
            plan_id=plan.id,
            summary=plan.summary,
            orders=plan.scores.decisions or 0,
            figures=plan.figures,
            passenger_minutes=plan.scores.passenger_minutes,
            passenger_minutes_holding=result.hold.scores.passenger_minutes,
            hurried=search.stopped_by != "exhausted" and search.evaluations < _FEW_PLANS,
            guesses=tuple(sorted(guesses_under(situation, plan))),
        )


def keep(store: Store, lease: jobs.Lease, outcome: Outcome, precedent: Precedent) -> None:
    """Before the job ends, so that an entry that is done has both."""
    values = {"outcome": outcome, "precedent": precedent}
    written = {name: value.model_dump(mode="json") for name, value in values.items()}
    with jobs.holding(store, lease) as (session, job):
        session.execute(update(EntryRow).filter_by(job_id=job.id).values(written))
