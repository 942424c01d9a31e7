"""A case's `contingency.csv`: a row for each order."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from turnout.errors import InputError
from turnout.formats.case_columns import join_list, split_list
from turnout.formats.contingency.faults import PlanChecker
from turnout.formats.documents import validated
from turnout.formats.stations import StationFinder
from turnout.formats.tables import Row
from turnout.model.clock import format_time
from turnout.model.contingency import MOST_BUSES, MOST_MINUTES, ORDER_KINDS, ContingencyPlan
from turnout.model.network import Network
from turnout.words import listed

_OF_THE_PLAN = "from", "to", "start", "end", "note"
_PLAN_COLUMN = {"name": "plan", "between": "from", "orders": "order"}


def read_plans(
    rows: Iterable[Row], network: Network, lines: Collection[str]
) -> tuple[ContingencyPlan, ...]:
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        row.require("plan", "order")
        if not row.failed:
            by_name[row["plan"]].append(row)
    if not by_name:
        return ()
    finder, checker = StationFinder(network), PlanChecker(network, lines)

    def code(text: str) -> str:
        return found[0] if len(found := finder.spelled(text)) == 1 else text

    return tuple(filter(None, (_plan(own, code, checker) for own in by_name.values())))


def _plan(
    rows: list[Row], code: Callable[[str], str], checker: PlanChecker
) -> ContingencyPlan | None:
    first = rows[0]
    first.require("from")
    for row in rows[1:]:
        for column in _OF_THE_PLAN:
            if row[column] not in ("", first[column]):
                cause = f"This differs from the plan's first row, {first.line}. Leave it blank."
                row.report(column, cause)
    written = {
        "name": first["plan"],
        "between": _given(first, "from", "to"),
        "orders": [_order(row) for row in rows],
        "note": " ".join(first["note"].split()),
    }
    hours = {"start": first.time("start"), "end": first.time("end")}
    if any(row.failed for row in rows):
        return None
    try:
        plan = validated(ContingencyPlan, written, None).model_copy(update=hours).with_ids(code)
    except InputError as error:
        for problem in error.problems:
            first.report(_PLAN_COLUMN.get(problem.field or "", problem.field), problem.cause)
        return None
    for order, field, cause in checker.faults(plan):
        if order is None:
            first.report(_PLAN_COLUMN.get(field, field), cause)
        else:
            rows[order].report("origin" if field == "between" else field, cause)
    return plan


def _order(row: Row) -> dict[str, Any]:
    if (kind := row["order"].casefold()) not in ORDER_KINDS:
        row.report("order", f"This must be {listed(ORDER_KINDS, 'or')}, not {row['order']!r}.")
    return {
        "do": kind,
        **{name: split_list(row[name]) for name in ("lines", "via")},
        **{name: row[name] or None for name in ("side", "at", "restart_at")},
        **{name: row.flag(name, False) for name in ("cancel_rest", "one_way", "from_reopening")},
        "between": _given(row, "origin", "destination"),
        "wait_minutes": row.whole("wait_minutes", 0, MOST_MINUTES),
        "every_minutes": row.whole("every_minutes", 1, MOST_MINUTES),
        "after_minutes": row.whole("after_minutes", -MOST_MINUTES, MOST_MINUTES) or 0,
        "buses": row.whole("buses", 1, MOST_BUSES) or 1,
    }


def _given(row: Row, *columns: str) -> list[str]:
    return [row[column] for column in columns if row[column]]


def plan_rows(plan: ContingencyPlan) -> Iterator[tuple[object, ...]]:
    """What is said of the whole plan is in its first row alone, so that it has one cell."""
    hours = (None if time is None else format_time(time) for time in (plan.start, plan.end))
    stretch, about = _pair(plan.between), (*hours, plan.note)
    for order in plan.orders:
        yield (
            *(plan.name, *stretch, order.do, join_list(order.lines), order.side, order.at),
            *(order.restart_at, int(order.cancel_rest) or None, join_list(order.via)),
            *(order.wait_minutes, *_pair(order.between), order.every_minutes),
            *(order.buses if order.do == "bus" else None, int(order.one_way) or None),
            order.after_minutes if order.do == "extra" else None,
            *(int(order.from_reopening) or None, *about),
        )
        stretch, about = _pair(()), (None, None, "")


def _pair(stations: tuple[str, ...]) -> tuple[str | None, ...]:
    return (*stations, None, None)[:2]
