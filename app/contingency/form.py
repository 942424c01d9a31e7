"""A contingency plan as the texts of its form. An order's fields are named `orders[0].lines`."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from turnout.errors import InputError
from turnout.formats.documents import validated
from turnout.model.clock import format_minute
from turnout.model.contingency import (
    FIELDS_OF,
    MOST_ORDERS,
    ORDER_KINDS,
    ContingencyOrder,
    ContingencyPlan,
)

_OF_THE_PLAN = "name", "from", "to", "start", "end", "note"
_OF_AN_ORDER = re.compile(r"orders\[(\d{1,3})\]\.(\w+)")
_LISTS = "lines", "via"
_TICKS = "cancel_rest", "one_way", "from_reopening"

Texts = dict[str, str]


@dataclass
class PlanForm:
    texts: Texts
    orders: list[Texts]

    @classmethod
    def blank(cls) -> Self:
        return cls({}, [{"do": "turn"}, {"do": "turn"}])

    @classmethod
    def of(cls, plan: ContingencyPlan, names: Mapping[str, str]) -> Self:
        """A station whose name another shares is shown by its code."""
        uses = Counter(names.values())
        plan = plan.with_ids(lambda code: names[code] if uses[names.get(code, "")] == 1 else code)
        hours = {"start": plan.start, "end": plan.end}
        texts = {name: format_minute(time) for name, time in hours.items() if time is not None}
        texts |= {"name": plan.name, "note": plan.note} | _ends(plan.between)
        return cls(texts, [_texts(order) for order in plan.orders])

    @classmethod
    def sent(cls, fields: Mapping[str, str]) -> Self:
        orders: dict[int, Texts] = {}
        for name, text in fields.items():
            if found := _OF_AN_ORDER.fullmatch(name):
                orders.setdefault(int(found[1]), {})[found[2]] = text.strip()
        own = [orders[number] for number in sorted(orders)]
        if any(order.get("do") not in ORDER_KINDS for order in own):
            raise InputError("This is not the form of a contingency plan. Open the page again.")
        return cls({name: fields.get(name, "").strip() for name in _OF_THE_PLAN}, own)

    def add(self, kind: str) -> None:
        if kind in ORDER_KINDS and len(self.orders) < MOST_ORDERS:
            self.orders.append({"do": kind})

    def drop(self, position: str) -> None:
        self.orders = [each for n, each in enumerate(self.orders) if str(n) != position]

    def plan(self) -> ContingencyPlan:
        """With stations and lines as they were typed. A turn that is left blank is dropped."""
        self.orders = [o for o in self.orders if [*filter(None, o.values())] != ["turn"]]
        written = {
            "name": self.texts["name"],
            "between": _given(self.texts),
            "orders": [_written(order) for order in self.orders],
            **{name: self.texts[name] for name in ("start", "end", "note") if self.texts[name]},
        }
        return validated(ContingencyPlan, written, None)


def _ends(stations: tuple[str, ...]) -> Texts:
    return dict(zip(("from", "to"), stations, strict=False))


def _given(texts: Texts) -> list[str]:
    return [texts[end] for end in ("from", "to") if texts.get(end)]


def _texts(order: ContingencyOrder) -> Texts:
    given = order.model_dump(exclude={"between"})
    texts = {
        name: _joined(value) if name in _LISTS else str(value) for name, value in given.items()
    }
    return texts | _ends(order.between)


def _written(texts: Texts) -> dict[str, Any]:
    order: dict[str, Any] = {"do": texts["do"]}
    for name in next(fields for kind, fields in FIELDS_OF.items() if kind == texts["do"]):
        if name == "between":
            order[name] = _given(texts)
        elif text := texts.get(name):
            order[name] = _split(text) if name in _LISTS else True if name in _TICKS else text
    return order


def _joined(items: Iterable[str]) -> str:
    """With quotes around a name that holds a comma itself."""

    def quoted(item: str) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow([item])
        return text.getvalue()

    return ", ".join(map(quoted, items))


def _split(text: str) -> list[str]:
    items = next(csv.reader([" ".join(text.splitlines())[:10_000]], skipinitialspace=True))
    return [item.strip() for item in items if item.strip()]
