"""Starting a solve."""

from fastapi import APIRouter, Response

from app.accounts.guards import Dispatcher
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Budget, Job
from app.shared.api.context import Id
from app.shared.api.idempotency import TheOnce
from app.shared.dependencies import TheSettings, TheStore
from app.solves import queue, solve_order

router = APIRouter(tags=["Jobs"])


@router.post("/disruptions/{disruption_id}/solves", status_code=202)
def start_solve(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    once: TheOnce,
    response: Response,
    disruption_id: Id,
    budget: Budget | None = None,
) -> Job:
    """Queues a search for plans."""
    terms = (budget or Budget()).model_dump()

    def create() -> int:
        order = solve_order.SolveOrder(**terms)
        return queue.start_solve(store, settings, disruption_id, order, caller.name).id

    return accepted(store, response, once.create(caller, terms, create))
