"""Starting a solve."""

from fastapi import APIRouter, Response

from app.accounts.guards import Dispatcher
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Budget, Job
from app.shared.api.context import Id, TheDate
from app.shared.api.idempotency import TheOnce
from app.shared.dependencies import TheSettings, TheStore
from app.solves import again, queue, solve_order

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
    day: TheDate = None,
) -> Job:
    """Queues a search for plans, which also covers all else that is open on that day."""
    terms = (budget or Budget()).model_dump()

    def create() -> int:
        order = solve_order.SolveOrder(**terms)
        return queue.start_solve(store, settings, disruption_id, order, caller.name, day).id

    return accepted(
        store, response, once.create(caller, terms | ({"day": day} if day else {}), create)
    )


@router.post("/networks/{network_id}/solves", status_code=202)
def plan_again(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    network_id: Id,
    day: TheDate = None,
) -> Job:
    """Queues a search for all that is open, from the present. It joins one that is under way."""
    job = again.plan_again(store, settings, network_id, caller.name, day)
    return accepted(store, response, job.id)
