"""A network's contingency plans."""

from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Path, Response
from pydantic import Field

from app.accounts.guards import FOR_VIEWERS, Planner
from app.contingency import plans
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.shared.api.context import Id, locate, read_by, takes
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Order, like, shown_as
from app.shared.dependencies import TheStore
from app.shared.sandbox import messages
from app.shared.store.database import Store
from app.solves.solves import find_solve
from turnout.formats.documents import validated
from turnout.model.contingency import ContingencyPlan, PlanName

router = APIRouter(tags=["Contingency plans"], dependencies=[FOR_VIEWERS])

_PLANS = "/networks/{network_id}/contingency-plans"
_EXAMPLE = {
    "name": "Plan 4",
    "between": ["Renens VD", "Lausanne"],
    "orders": [
        {"do": "turn", "side": "Renens VD", "at": "Renens VD"},
        {"do": "bus", "between": ["Renens VD", "Lausanne"], "every_minutes": 15},
    ],
}
_Document = Annotated[Any, read_by(messages.contingency_plan)]
Name = Annotated[str, Path(examples=["Plan 4"])]


class Contingency(Answer):
    plan: ContingencyPlan = like(_EXAMPLE)
    sentences: list[str] = like(["Turn all trains from the Renens VD side at Renens VD."])
    """One for each order."""
    is_in_force: bool = like(True)
    """False while it does not fit the timetable."""
    doubts: list[str] = like([])
    """Why it is set aside, or which of its orders could not be carried out."""


class Keeping(Order):
    model_config = shown_as(name="Plan 5")

    name: PlanName | None = None
    """By default, after the stretch."""
    closure: int = Field(default=0, ge=0)
    """If the solve has several of all tracks, the position of the one that it is for."""


@router.get(_PLANS)
def list_contingency_plans(store: TheStore, pager: ThePager, network_id: Id) -> Page[Contingency]:
    """By name."""
    found = plans.listed(store, networks.current_timetable(store, network_id))
    return pager.among(list(found.values()), Contingency.model_validate)


@router.post(_PLANS, status_code=201, openapi_extra=takes(ContingencyPlan, _EXAMPLE))
def add_contingency_plan(
    caller: Planner, store: TheStore, response: Response, network_id: Id, document: _Document
) -> Contingency:
    """Stations go by code or by name. It makes a version of the timetable."""
    plan = validated(ContingencyPlan, document, None)
    return _made(store, response, plans.write(store, caller.name, network_id, plan), plan.name)


@router.get(_PLANS + "/{name:path}")
def get_contingency_plan(store: TheStore, network_id: Id, name: Name) -> Contingency:
    """With its orders in words."""
    timetable = networks.current_timetable(store, network_id)
    return Contingency.model_validate(plans.find(store, timetable, name))


@router.put(_PLANS + "/{name:path}", openapi_extra=takes(ContingencyPlan, _EXAMPLE))
def replace_contingency_plan(
    caller: Planner, store: TheStore, network_id: Id, name: Name, document: _Document
) -> Contingency:
    """Another `name` in the body renames it."""
    plans.find(store, networks.current_timetable(store, network_id), name)
    plan = validated(ContingencyPlan, document, None)
    made = plans.write(store, caller.name, network_id, plan, instead_of=name)
    return Contingency.model_validate(plans.find(store, made, plan.name))


@router.delete(_PLANS + "/{name:path}", status_code=204)
def remove_contingency_plan(caller: Planner, store: TheStore, network_id: Id, name: Name) -> None:
    """Earlier versions of the timetable keep it."""
    plans.remove(store, caller.name, network_id, name)


@router.post("/jobs/{job_id}/plans/{plan_id}/contingency-plan", status_code=201)
def save_as_contingency_plan(
    caller: Planner,
    store: TheStore,
    response: Response,
    job_id: Id,
    plan_id: Annotated[str, Path(examples=["rule_of_thumb"])],
    keeping: Keeping | None = None,
) -> Contingency:
    """Turns the plan into standing orders for its stretch. Its `note` says what that leaves out."""
    keeping, solve = keeping or Keeping(), find_solve(store, job_id)
    made, name = plans.keep(store, caller.name, solve, plan_id, keeping.name, keeping.closure)
    return _made(store, response, made, name)


def _made(store: Store, response: Response, made: TimetableRow, name: str) -> Contingency:
    locate(response, f"/networks/{made.network_id}/contingency-plans/{quote(name, safe='')}")
    return Contingency.model_validate(plans.find(store, made, name))
