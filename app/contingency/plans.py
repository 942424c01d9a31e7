"""A network's contingency plans, and what a planner can do with them. Each change is an edit."""

from dataclasses import dataclass
from itertools import count

from app.networks.store import networks
from app.networks.store.recipes import recipe_of
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.shared.store.database import ConflictError, NotFoundError, Store
from app.solves.solves import Solve, sound_plan
from turnout.contingency import contingency_plan_of
from turnout.errors import InputError, Problem
from turnout.formats.contingency import wording
from turnout.formats.contingency.doubts import doubts
from turnout.formats.contingency.faults import Fault, PlanChecker
from turnout.formats.edits.document import ContingencyEdit, Edits
from turnout.formats.edits.references import resolved
from turnout.model.case import Case
from turnout.model.contingency import LONGEST_NAME, ContingencyPlan


@dataclass(frozen=True)
class Listed:
    plan: ContingencyPlan
    """As it was written, which may be more than fits this day."""
    place: str
    hours: str
    sentences: list[str]
    doubts: list[str]
    is_in_force: bool


def listed(store: Store, timetable: TimetableRow) -> dict[str, Listed]:
    """By name, in that order."""
    case, recipe = store.case(timetable.id), recipe_of(store, timetable.id)
    in_force = {plan.name: plan for plan in case.contingency_plans}
    unapplied, names = dict(recipe.unapplied), station_names(store, timetable)
    unfit = {
        edit.name: (edit.plan, unapplied[edit.key])
        for edit in recipe.edits.contingency_plans
        if edit.plan and edit.key in unapplied
    }

    def name_of(code: str) -> str:
        return names.get(code, code)

    def entry(name: str) -> Listed:
        plan, why = unfit.get(name) or (in_force[name], "")
        own = [*doubts(in_force[name], case)] if name in in_force else []
        lead = "Part of it is set aside on this day." if name in in_force else "Set aside."
        return Listed(
            plan,
            wording.place(plan, name_of),
            wording.hours(plan),
            [wording.sentence(order, name_of) for order in plan.orders],
            [f"{lead} {why}"] if why else own,
            name in in_force,
        )

    return {name: entry(name) for name in sorted({*in_force, *unfit}, key=str.casefold)}


def station_names(store: Store, timetable: TimetableRow) -> dict[str, str]:
    """By code, with those that the edits name and this day does not serve."""
    own = {station.code: station.name for station in store.case(timetable.id).network.stations}
    return {**recipe_of(store, timetable.id).edits.known_as.stations, **own}


def find(store: Store, timetable: TimetableRow, name: str) -> Listed:
    if found := listed(store, timetable).get(name):
        return found
    raise NotFoundError(f"There is no contingency plan {name!r}.")


def write(
    store: Store, by: str, network_id: int, plan: ContingencyPlan, instead_of: str | None = None
) -> TimetableRow:
    """A new plan, or in place of the one with that name. Stations go by code or by name."""
    timetable = networks.current_timetable(store, network_id)
    case = store.case(timetable.id)
    plan = _in_ids(plan, case)
    problems = list(map(_problem, PlanChecker(case.network, _lines(case)).faults(plan)))
    if problems:
        raise InputError(*problems)
    if plan.name != instead_of and plan.name in listed(store, timetable):
        cause = f"Another contingency plan is called “{plan.name}”. Choose another name."
        raise ConflictError(Problem(cause, field="name"))
    gone = [] if instead_of in (None, plan.name) else [_removal(instead_of or "")]
    return revisions.amend(store, by, network_id, Edits.of(*gone, ContingencyEdit.of(plan)))


def require_unchanged(store: Store, seen: TimetableRow, name: str) -> None:
    """For a form, which shows a version that may no longer be the latest."""
    latest = networks.current_timetable(store, seen.network_id)
    then, now = (listed(store, each).get(name) for each in (seen, latest))
    if (then and then.sentences, then and then.hours) != (now and now.sentences, now and now.hours):
        who = revisions.authors_since(store, seen, latest)
        done = "changed" if now else "removed"
        raise ConflictError(f"{who} has {done} “{name}” since you opened this page.")


def remove(store: Store, by: str, network_id: int, name: str) -> TimetableRow:
    find(store, networks.current_timetable(store, network_id), name)
    return revisions.amend(store, by, network_id, Edits.of(_removal(name)))


def keep(
    store: Store, by: str, solve: Solve, plan_id: str, name: str | None, closure: int = 0
) -> tuple[TimetableRow, str]:
    """A solve's plan, as a new contingency plan. By default it is named after its stretch."""
    own, network_id = solve.situation.case, solve.timetable.network_id
    found = sound_plan(store, solve, plan_id)
    plan = contingency_plan_of(solve.situation, found, name or "Unnamed", closure)
    timetable = networks.current_timetable(store, network_id)
    if not name:
        place = wording.place(plan, lambda code: own.network.station[code].name)
        taken, stem = listed(store, timetable), f"{place[: LONGEST_NAME - 10].strip()} plan"
        names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
        plan = plan.model_copy(update={"name": next(each for each in names if each not in taken)})
    # The solve may be on another day or feed, with other ids.
    edits = resolved(resolved(Edits.of(ContingencyEdit.of(plan)), own), store.case(timetable.id))
    return write(store, by, network_id, edits.contingency_plans[0].plan or plan), plan.name


def _removal(name: str) -> ContingencyEdit:
    return ContingencyEdit(name=name, orders=None)


def _in_ids(plan: ContingencyPlan, case: Case) -> ContingencyPlan:
    return resolved(Edits.of(ContingencyEdit.of(plan)), case).contingency_plans[0].plan or plan


def _lines(case: Case) -> set[str]:
    return {train.line for train in case.trains}


def _problem(fault: Fault) -> Problem:
    within = "" if fault.order is None else f"orders[{fault.order}]."
    return Problem(fault.cause, field=within + fault.field)
