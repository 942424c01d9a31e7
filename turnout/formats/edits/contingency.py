"""Contingency plans among the edits: applying them, and stating a case's own."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from turnout.formats.contingency.faults import PlanChecker
from turnout.formats.edits.document import ContingencyEdit, Key
from turnout.formats.problems import did_you_mean
from turnout.model.case import Case
from turnout.model.contingency import ContingencyPlan


def edited_plans(
    own: Sequence[ContingencyPlan],
    edits: Sequence[ContingencyEdit],
    case: Case,
    code: Callable[[str], str],
) -> tuple[tuple[ContingencyPlan, ...], dict[Key, str]]:
    """Those that fit the edited case, and why an edit is set aside, wholly or in part.

    `code` gives a station's code after any merge, or raises ValueError.
    """
    if not (own or edits):
        return (), {}
    lines = {train.line for train in case.trains}
    checker, unapplied = PlanChecker(case.network, lines), {}

    def fitted(plan: ContingencyPlan) -> ContingencyPlan:
        plan = _for_lines(plan, lines).with_ids(code)
        if faults := checker.faults(plan):
            raise ValueError(" ".join(map(str, faults)))
        return plan

    plans: dict[str, ContingencyPlan] = {}
    for each in own:
        with suppress(ValueError):
            plans[each.name] = fitted(each)
    for edit in edits:
        if (plan := edit.plan) is None:
            plans.pop(edit.name, None)
            continue
        try:
            plans[edit.name] = fitted(plan)
        except ValueError as error:
            plans.pop(edit.name, None)
            unapplied[edit.key] = str(error)
        if absent := [line for order in plan.orders for line in order.lines if line not in lines]:
            unapplied[edit.key] = f"There is no line {absent[0]!r}.{did_you_mean(absent[0], lines)}"
    return tuple(plans.values()), unapplied


def _for_lines(plan: ContingencyPlan, lines: set[str]) -> ContingencyPlan:
    """A line that does not run on this day takes only its own orders with it."""
    orders = (
        order.model_copy(update={"lines": running})
        for order in plan.orders
        if (running := tuple(line for line in order.lines if line in lines)) or not order.lines
    )
    return plan.model_copy(update={"orders": tuple(orders)})


def stated_plans(case: Case, before: Case | None = None) -> Iterator[ContingencyEdit]:
    """A case with no plan at all removes none: it may come from a tool that knows of none."""
    old = {plan.name: plan for plan in before.contingency_plans} if before else {}
    for plan in case.contingency_plans:
        if old.pop(plan.name, None) != plan:
            yield ContingencyEdit.of(plan)
    for name in old if case.contingency_plans else ():
        yield ContingencyEdit(name=name, orders=None)
