"""A railway's own plan for a closed stretch, and what a result says of it."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import ConfigDict, Field, StringConstraints

from turnout.model.clock import Time
from turnout.model.network import Network
from turnout.model.value import Value, omitted_if

_PRINTABLE = r"^[^\x00-\x1f\ufeff]*$"
LONGEST_NAME = 60

OrderKind = Literal["turn", "cancel", "divert", "hold", "bus", "extra"]
ORDER_KINDS: tuple[OrderKind, ...] = get_args(OrderKind)
Line = Annotated[str, StringConstraints(strip_whitespace=True, pattern=_PRINTABLE)]
PlanName = Annotated[Line, Field(min_length=1, max_length=LONGEST_NAME)]
Note = Annotated[Line, Field(max_length=500)]
MOST_ORDERS = 100
MOST_MINUTES = 240
MOST_BUSES = 20
USUAL_WAIT_MINUTES = 10
"""With no order to hold it, a train waits for the reopening if that is no further off."""

FIELDS_OF: dict[OrderKind, tuple[str, ...]] = {
    "turn": ("lines", "side", "at", "restart_at", "cancel_rest"),
    "cancel": ("lines", "side", "restart_at"),
    "divert": ("lines", "side", "via"),
    "hold": ("lines", "side", "wait_minutes"),
    "bus": ("between", "every_minutes", "buses", "one_way"),
    "extra": ("lines", "between", "via", "after_minutes", "from_reopening"),
}


class ContingencyOrder(Value):
    """A standing order for the trains that meet the closure, or for added services."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    do: OrderKind
    lines: tuple[str, ...] = omitted_if(())
    """With none, all. For an extra train, the one whose kind of unit it has."""
    side: str | None = omitted_if(None)
    """The end of the stretch that the trains come to, or a closed station's neighbour."""
    at: str | None = omitted_if(None)
    """Where they turn."""
    restart_at: str | None = omitted_if(None)
    """Where the rest of their run starts, beyond the closure."""
    cancel_rest: bool = omitted_if(False)
    """After a turn, the rest of the run is cancelled."""
    via: tuple[str, ...] = omitted_if(())
    """Stations that a diversion or an extra train passes. With none, it takes the best way."""
    wait_minutes: Annotated[int, Field(ge=0, le=MOST_MINUTES)] | None = omitted_if(None)
    """Only trains that would wait no longer are held. Without it, all are."""
    between: tuple[str, ...] = omitted_if(())
    """The two ends of a bus shuttle or of an extra train."""
    every_minutes: Annotated[int, Field(ge=1, le=MOST_MINUTES)] | None = omitted_if(None)
    """Without it, the buses meet each train."""
    buses: Annotated[int, Field(ge=1, le=MOST_BUSES)] = omitted_if(1)
    """How many leave together."""
    one_way: bool = omitted_if(False)
    after_minutes: Annotated[int, Field(ge=-MOST_MINUTES, le=MOST_MINUTES)] = omitted_if(0)
    """An extra train leaves so long after the closure begins; if negative, before."""
    from_reopening: bool = omitted_if(False)
    """Those minutes count from the reopening instead."""

    @property
    def adds_services(self) -> bool:
        return self.do in ("bus", "extra")

    @property
    def precision(self) -> tuple[bool, bool]:
        """Of two orders for one train, that with the greater holds."""
        return bool(self.lines), self.side is not None

    def covers(self, line: str, side: str | None) -> bool:
        return (not self.lines or line in self.lines) and self.side in (None, side)

    def with_ids(self, station: Callable[[str], str], line: Callable[[str], str] = str) -> Self:
        places = {"side": self.side, "at": self.at, "restart_at": self.restart_at}
        lists = {
            "lines": tuple(dict.fromkeys(map(line, self.lines))),
            "via": tuple(map(station, self.via)),
            "between": tuple(map(station, self.between)),
        }
        found = {name: station(code) for name, code in places.items() if code}
        return self.model_copy(update=found | {name: ids for name, ids in lists.items() if ids})


class ContingencyPlan(Value):
    """What the railway does when all tracks of a stretch, or a station, are closed."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    name: PlanName
    between: tuple[str, ...]
    """The two ends of the stretch, or the one station."""
    orders: Annotated[tuple[ContingencyOrder, ...], Field(max_length=MOST_ORDERS)]
    start: Time | None = None
    end: Time | None = None
    """With `start`, the hours in which a closure must begin. By default, any."""
    note: Note = ""

    def with_ids(self, station: Callable[[str], str], line: Callable[[str], str] = str) -> Self:
        orders = tuple(order.with_ids(station, line) for order in self.orders)
        between = tuple(map(station, self.between))
        return self.model_copy(update={"between": between, "orders": orders})


def stretch_of(network: Network, ends: tuple[str, ...]) -> tuple[str, ...]:
    """The stations from one end to the other, or the one station. Empty if no line joins them."""
    return ends if len(ends) == 1 else network.shortest_path(ends[0], ends[1]) or ()


def way_of_extra(network: Network, order: ContingencyOrder) -> tuple[str, ...]:
    """Empty if no line joins its stations."""
    origin, end = order.between
    legs = [stretch_of(network, leg) for leg in pairwise((origin, *order.via, end))]
    return (origin, *(code for leg in legs for code in leg[1:])) if all(legs) else ()


def side_of(stretch: tuple[str, ...], hop: tuple[str, str]) -> str | None:
    """From which a train comes that makes this run. None if that is no part of the stretch."""
    if len(stretch) == 1:
        return hop[0] if stretch[0] in hop else None
    return next((way[0] for way in (stretch, stretch[::-1]) if hop in pairwise(way)), None)


class Comparison(Value):
    """A recommended plan against the contingency plan. Each figure is its own less the other's."""

    plan: str
    differences: tuple[str, ...]
    """A sentence for each order that differs. With none, it is the same plan."""
    passenger_minutes: float
    cost: float
    minutes_to_normal: int
    text: str
    """What the differences buy, or that there are none."""


class ContingencyUse(Value):
    """What became of the contingency plans for a result's closures."""

    followed: tuple[str, ...]
    """The names of those that `rule_of_thumb` carries out. With none, it is the rule of thumb."""
    set_aside: tuple[str, ...] = ()
    """Why each of the others is not followed."""
    adapted: tuple[str, ...] = ()
    """Where those that are followed could not be to the letter."""
    comparisons: tuple[Comparison, ...] = ()

    def comparison(self, plan_id: str) -> Comparison | None:
        return next((each for each in self.comparisons if each.plan == plan_id), None)
