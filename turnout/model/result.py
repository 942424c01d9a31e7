"""What a solve or an evaluation returns."""

from typing import Any, Literal, Self, TypeVar, get_args

from pydantic import model_validator

from turnout.model.action import Instruction
from turnout.model.clock import Time
from turnout.model.contingency import ContingencyUse
from turnout.model.locks import Locks
from turnout.model.plan import Plan
from turnout.model.settings import PassengerModel
from turnout.model.value import Value, omitted_if
from turnout.troubles.disruption import Kind

RESULT_FORMAT_VERSION = 1
CHANGED_ID = "^c[0-9a-f]{10}$"
"""The id of a plan that a dispatcher has made matches it, and that of no other plan."""

Label = Literal[
    "Balanced",
    "Back to normal soonest",
    "Best for passengers",
    "Evenly spread",
    "Least time lost",
    "Least cost",
    "Least deviation",
]
Objective = Literal["passenger_minutes", "cost", "deviation"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
OBJECTIVES_OF: dict[Kind, tuple[str, ...]] = {
    "blockage": OBJECTIVES,
    "delay": ("passenger_minutes", "recovery_minutes", "decisions"),
    "fleet": ("inconvenience",),
}
"""The scores over which a result of each kind shows its front."""
Stop = Literal["seconds", "evaluations", "request", "exhausted"]
_Part = TypeVar("_Part", bound=Value)


class Scores(Value):
    """Each against the published day, so 0 means "as published"."""

    passenger_minutes: float
    cost: float
    deviation: float
    recovery_minutes: float
    decisions: int | None
    """None for a plan that was given without its actions."""
    inconvenience: float | None = omitted_if(None)
    """Only for a fleet cut."""


class Finding(Value):
    """A broken rule, or something that a plan could not avoid."""

    rule: str
    text: str
    services: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    time: Time | None = None


class Evaluation(Value):
    feasible: bool
    violations: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    scores: Scores
    assumptions: tuple[str, ...]


class FleetFigures(Value):
    """Of the trains that a fleet cut is about."""

    trains_kept: int
    trains_retimed: int
    units: int
    """The fewest that can work those that are kept."""
    longest_gap_minutes: float
    """Between two trains in one direction, or from either end of the published series."""


class CrewFigures(Value):
    duties_changed: int
    """Those with other legs than are published. One that is only late is not among them."""
    overtime_minutes: float
    standbys_used: int
    taxi_rides: int
    trains_without_crew: int
    """Only where no order could help it."""


class UnitFigures(Value):
    rotations_changed: int
    """A unit that is only late is not among them."""
    moves: int
    empty_km: float
    """Of those moves."""
    trains_short: int
    """Services with fewer units than are published."""


class Figures(Value):
    """A plan in the units of a card."""

    gave_up: int
    """How many more passengers opt out than on the published day."""
    stranded: int = 0
    """Those of them who are left for the night, with no later journey and no taxi."""
    by_taxi: int = 0
    """Those who would be, but for the plan's taxis."""
    trains_cancelled: int
    trains_cut: int
    """Trains that run only part of their way."""
    trains_late: int
    worst_delay_minutes: float
    bus_trips: int
    back_to_normal: Time | None
    """None if no train is ever late or missing."""
    fleet: FleetFigures | None = omitted_if(None)
    crews: CrewFigures | None = omitted_if(None)
    """None if the case has no duties."""
    units: UnitFigures | None = omitted_if(None)
    """None if the plan names no unit."""


class Wait(Value):
    """A train that stands for the disruption: at a platform, or trapped between stations."""

    service: str
    train: str | None
    stations: tuple[str, ...]
    """Where it stands: one station, or the two ends of a section."""
    start: Time
    end: Time
    until_reopening: bool
    """It goes on when the line reopens, whatever the clock says."""
    load: int
    text: str
    is_ordered: bool = omitted_if(False)
    """One of the plan's actions holds it there, so it needs no order of its own."""


CrewOrderKind = Literal[
    "swap_duties",
    "call_standby",
    "change_duty",
    "shorten_duty",
    "crew_ride",
    "crew_taxi",
    "move_break",
    "duty_out",
]
UnitOrderKind = Literal["change_units", "change_formation", "move_unit"]
FollowUpKind = Literal["run_through", "end_failed", "wait_for_crew", UnitOrderKind, CrewOrderKind]


class FollowUp(Value):
    """An order that is no decision: it follows from the trouble, or from the plan's times."""

    kind: FollowUpKind
    start: Time
    end: Time
    """When the first and the last of it take effect."""
    text: str
    instructions: tuple[Instruction, ...]

    @property
    def duty(self) -> str | None:
        """The one that it changes, if it is an order to a crew."""
        return self.instructions[0].duty if self.kind in get_args(CrewOrderKind) else None

    @property
    def can_be_refused(self) -> bool:
        """A crew can say no to trains that are not its own, and a move may have no path."""
        return self.kind in ("swap_duties", "call_standby", "change_duty", "move_unit")

    @property
    def details(self) -> tuple[str, ...]:
        """A line for each train, if it has several."""
        return tuple(each.text for each in self.instructions if each.text != self.text)


class LeftBehind(Value):
    """Passengers who find a train or a bus full, each counted as often as that happens."""

    station: str
    passengers: int
    usually: int
    """On the published day."""
    worst_at: Time
    """The departure that leaves the most."""
    text: str


class CrossCheck(Value):
    """A plan's passenger minutes, if places were given out in other ways."""

    in_other_orders: tuple[float, ...]
    """Three random ones, then by wish, and by the length of the journey."""
    by_boarding: float
    """By Pahud's model, where nobody knows how full a train is until it comes."""
    left_behind: tuple[LeftBehind, ...]
    """In that model, the stations where more are than usual. The worst is first."""


class OtherEnd(Value):
    """A closure does not end when it was to, and the plan is made again when that is known."""

    end: Time
    news: Time
    passenger_minutes: float
    """More than under the plan as it is."""
    decisions: int
    decide_by: Time | None
    """The deadline of the first new order."""
    text: str


class Changed(Value):
    """How a plan has come from one that a search found."""

    origin: str
    previous: str
    """The plan before the last change, which an undo goes back to."""
    texts: tuple[str, ...]
    """Each change, the earliest first."""


class LeftOut(Value):
    """What a plan would be without one of its actions."""

    action: str
    scores: Scores | None
    """Against the plan's own. None if it would break a rule, or leave trains stuck."""
    text: str


class ScoredPlan(Plan):
    id: str
    on_front: bool
    scores: Scores
    summary: str
    """One line in railway language."""
    figures: Figures
    trapped: tuple[Wait, ...]
    waits: tuple[Wait, ...]
    """The trains that stand at a platform, earliest first. They follow from the trouble."""
    follow_ups: tuple[FollowUp, ...] = omitted_if(())
    warnings: tuple[Finding, ...]
    """Guessed limits that it breaks, and units that no move can bring to where they are needed."""
    loads: dict[str, tuple[int, ...]]
    """Passengers on each run, by service id or, where it runs as published, by train id.

    It holds the services that run around the disruption.
    """
    overrun: OtherEnd | None = omitted_if(None)
    """Of a recommended plan, if a closure has a latest end or none at all."""
    early_end: OtherEnd | None = omitted_if(None)
    """The same, if it has none."""
    cross_check: CrossCheck | None = omitted_if(None)
    """Of a closure's recommended plans and its rule of thumb, once the search is over."""
    locks: Locks = omitted_if(Locks())
    passed: dict[str, int] = omitted_if({})
    """As in its situation. Later solves must know, when live data no longer has those trains."""
    changed: Changed | None = omitted_if(None)
    violations: tuple[Finding, ...] = omitted_if(())
    """Only a plan that a dispatcher has changed can have any. It cannot then be adopted."""

    @property
    def holds(self) -> list[Wait]:
        """The waits that somebody must order, beside the actions."""
        return [wait for wait in self.waits if not wait.is_ordered]


class Recommended(Value):
    plan: str
    label: Label
    reason: str
    gap: float | None = omitted_if(None)
    """How far its passenger minutes are above `least_passenger_minutes`, as a share of its own."""


class Published(Value):
    """The totals of the undisturbed day."""

    passengers: int
    left_out: int
    """Those of them with no published journey, who count in no score."""
    passenger_minutes: float
    cost: float


class MoveStatistics(Value):
    tried: int
    improved: int
    """How often its plan was kept. For a paper's repair, how often it left no infeasibility."""
    reduced: int | None = omitted_if(None)
    """For a paper's repair, how often it left fewer."""


Extent = Literal["choosable", "whole"]
"""Which part of the front a search is after: what a dispatcher might choose, or all of it."""


class Search(Value):
    strategy: str
    seed: int
    evaluations: int
    seconds: float
    threads: int
    stopped_by: Stop | None
    """None while the search goes on."""
    moves: dict[str, MoveStatistics]
    bounds: dict[Objective, float] = omitted_if({})
    first: Objective | None = omitted_if(None)
    front: Extent = omitted_if("choosable")


class CurvePoint(Value):
    number: int
    without_retiming: float
    retimed: float | None
    """With trains moved as a whole, where that was worked out."""


class FleetResult(Value):
    passengers: int
    """Those who meant to take one of the trains that the cut is about."""
    bound: float
    """It is proved that no plan within the settings has less inconvenience."""
    gap: float
    """How far the best plan's inconvenience is above the bound, as a share of its own."""
    curve_by: Literal["trains", "units"]
    curve: tuple[CurvePoint, ...]
    """The least inconvenience for each number of trains each way, or of units."""


class LiveCounts(Value):
    """Of the trip updates that the solve started from."""

    matched: int
    unmatched: int


class Result(Value):
    format_version: int = RESULT_FORMAT_VERSION
    kind: Kind
    objectives: tuple[str, ...]
    published: Published
    plans: tuple[ScoredPlan, ...]
    hold: ScoredPlan
    rule_of_thumb: ScoredPlan | None
    recommended: tuple[Recommended, ...]
    search: Search
    demand_estimated: bool
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]
    fleet: FleetResult | None = omitted_if(None)
    live: LiveCounts | None = omitted_if(None)
    carries_on: bool = omitted_if(False)
    """Whether `hold` keeps orders that have gone out before, and gives no new one."""
    least_passenger_minutes: float | None = omitted_if(None)
    """It is proved that no plan within the rules loses fewer. The best may lose many more."""

    passenger_model: PassengerModel | None = omitted_if(None)
    """What scored its plans. Without it, the case's settings say."""
    contingency: ContingencyUse | None = omitted_if(None)
    """If the railway has a contingency plan for a closure. `rule_of_thumb` then follows it."""

    @model_validator(mode="before")
    @classmethod
    def _with_its_model(cls, data: Any) -> Any:
        """A result for late trains that names no model was scored by the flows."""
        is_unnamed = isinstance(data, dict) and not data.get("passenger_model")
        return (
            data | {"passenger_model": "flows"}
            if is_unnamed and data.get("kind") == "delay"
            else data
        )

    def with_stop(self, stop: Stop | None) -> Self:
        """The same, with this as the reason why its search ended."""
        search = self.search.model_copy(update={"stopped_by": stop})
        return self.model_copy(update={"search": search})

    def with_suffix(self, suffix: str) -> Self:
        """The same, with this at the end of each plan's id. The baselines keep theirs."""
        baselines = {plan.id for plan in (self.hold, self.rule_of_thumb) if plan}

        def renamed(parts: tuple[_Part, ...], field: str) -> tuple[_Part, ...]:
            return tuple(
                part if name in baselines else part.model_copy(update={field: name + suffix})
                for part in parts
                for name in [getattr(part, field)]
            )

        use = self.contingency
        return self.model_copy(
            update={
                "plans": renamed(self.plans, "id"),
                "recommended": renamed(self.recommended, "plan"),
                "contingency": use
                and use.model_copy(update={"comparisons": renamed(use.comparisons, "plan")}),
            }
        )

    def plan(self, plan_id: str) -> ScoredPlan:
        """A plan of `plans`, or a baseline: `hold` or `rule_of_thumb`."""
        for plan in (*self.plans, self.hold, self.rule_of_thumb):
            if plan is not None and plan.id == plan_id:
                return plan
        raise KeyError(plan_id)


def rounded_score(score: float) -> float:
    """Rounds off what floats add, so that equal plans compare equal, and 0 has no sign."""
    return round(float(score), 2) + 0.0
