"""A case's settings.toml. A field's `title` is its label, and its `description` any unit."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field
from pydantic.fields import FieldInfo

from turnout.model.clock import to_seconds
from turnout.model.value import Value

CASE_FORMAT_VERSION = 1
WEB_ADDRESS = r"^https?://[!-~]+$"

Minutes = Annotated[float, Field(ge=0, le=24 * 60)]
Seconds = Annotated[int, Field(ge=0, le=3600)]
Weight = Annotated[float, Field(ge=0, le=100)]
Price = Annotated[float, Field(ge=0)]
PassengerModel = Literal["assignment", "boarding", "flows"]
Priority = Literal["random", "wish", "journey_length"]


class _Table(Value):
    # A misspelt setting must not fall back to its default unnoticed.
    model_config = ConfigDict(extra="forbid")


class Operations(_Table):
    headway_minutes: Minutes = Field(
        default=2, title="Headway", description="minutes between trains in one direction"
    )
    turn_minutes: Minutes = Field(
        default=5, title="Least turn time", description="minutes for a unit to reverse"
    )
    layover_minutes: Minutes = Field(
        default=10, title="Usual turn time", description="minutes; gives the number of units"
    )
    running_margin_percent: Annotated[float, Field(ge=0, le=50)] = Field(
        default=0, title="Running margin", description="percent that a late train gains"
    )
    dwell_seconds: Seconds = Field(
        default=30, title="Dwell", description="seconds at an added stop"
    )
    stop_loss_seconds: Seconds = Field(
        default=60, title="Time lost by a stop", description="seconds of braking and starting"
    )
    lead_minutes: Minutes = Field(
        default=5, title="Notice for an order", description="minutes before it can take effect"
    )
    max_delay_minutes: Minutes = Field(
        default=45, title="Longest delay", description="minutes that a plan may give a train"
    )
    cost_per_km: Price = Field(default=30, title="Train cost", description="for each kilometre")

    @property
    def headway(self) -> int:
        return to_seconds(self.headway_minutes)

    @property
    def turn(self) -> int:
        return to_seconds(self.turn_minutes)

    @property
    def layover(self) -> int:
        """The usual turn, in seconds. It is never shorter than the least."""
        return max(to_seconds(self.layover_minutes), self.turn)

    @property
    def lead(self) -> int:
        return to_seconds(self.lead_minutes)


class Passengers(_Table):
    min_transfer_minutes: Minutes = Field(
        default=4, title="Time to change", description="minutes, unless a station has its own"
    )
    max_transfer_minutes: Minutes = Field(
        default=60, title="Longest change", description="minutes between two trains of one journey"
    )
    wait_weight: Weight = Field(
        default=2.5, title="Weight of waiting", description="times a minute on board"
    )
    transfer_minutes: Minutes = Field(
        default=10, title="Penalty for a change", description="minutes"
    )
    early_weight: Weight = Field(
        default=0.5, title="Weight of leaving early", description="times a minute on board"
    )
    late_weight: Weight = Field(
        default=1, title="Weight of leaving late", description="times a minute on board"
    )
    opt_out_minutes: Minutes = Field(
        default=60, title="Penalty for giving up", description="minutes more than the usual journey"
    )
    stranded_minutes: Minutes = Field(
        default=480, title="Penalty for being left for the night", description="minutes more"
    )
    longest_walk_km: Annotated[float, Field(ge=0, le=10)] = Field(
        default=1.5, title="Longest walk", description="kilometres, past a closure"
    )
    count_gains: bool = Field(default=False, title="Count passengers’ gains")
    waiting: Literal["changing", "on_board"] = Field(
        default="changing", title="What counts as waiting"
    )
    """What `wait_weight` is for. Table 3 of Binder et al. has it for a train's stops."""
    priority: Priority = Field(default="random", title="Who gets a place first")
    """Who gets a place first: anyone, the earliest wish, or the longest published journey."""
    model: PassengerModel = Field(default="assignment", title="Passenger model")
    """That of Binder et al., Pahud's, or that of Altazin et al."""
    group_size: Annotated[int, Field(ge=1, le=100)] = Field(
        default=1, title="Size of a boarding group", description="passengers, in the boarding model"
    )
    most_reroutes: Annotated[int, Field(ge=0, le=20)] = Field(
        default=3,
        title="Tries at another way",
        description="after a full train, in the boarding model",
    )


class Buses(_Table):
    available: Annotated[int, Field(ge=0, le=10_000)] = Field(
        default=10, title="Buses", description="that can be had in all"
    )
    capacity: Annotated[int, Field(gt=0, le=10_000)] = Field(
        default=80, title="Places in a bus", description="passengers"
    )
    lead_minutes: Minutes = Field(
        default=30, title="Notice for buses", description="minutes until the first can leave"
    )
    at_a_time: Annotated[int, Field(ge=1, le=10_000)] = Field(
        default=3, title="Buses that come at a time"
    )
    interval_minutes: Minutes = Field(
        default=15, title="Time until more buses come", description="minutes"
    )
    time_factor: Annotated[float, Field(gt=0, le=100)] = Field(
        default=2, title="Bus running time", description="times a train’s"
    )
    cost_factor: Weight = Field(
        default=2, title="Bus cost", description="times a train’s, for each kilometre"
    )


class Taxis(_Table):
    available: Annotated[int, Field(ge=0, le=10_000)] = Field(
        default=20, title="Taxis", description="for those who are left for the night"
    )
    capacity: Annotated[int, Field(gt=0, le=100)] = Field(
        default=4, title="Places in a taxi", description="passengers"
    )
    lead_minutes: Minutes = Field(
        default=15, title="Notice for taxis", description="minutes until they are there"
    )
    cost_factor: Weight = Field(
        default=0.2, title="Taxi cost", description="times a train’s, for each kilometre"
    )
    longest_km: Price = Field(default=150, title="Longest taxi ride", description="kilometres")


class Crews(_Table):
    """Where a published duty is tighter than one of these, its own figure is the limit."""

    relief_stations: str = Field(
        default="", title="Relief stations", description="as a|b; if blank, where duties change"
    )
    change_minutes: Minutes = Field(
        default=5, title="Time for a crew to change trains", description="minutes"
    )
    longest_spell_minutes: Minutes = Field(
        default=330, title="Longest spell without a break", description="minutes"
    )
    break_minutes: Minutes = Field(default=30, title="Shortest break", description="minutes")
    overtime_minutes: Minutes = Field(
        default=60, title="Most overtime", description="minutes, with the way home"
    )
    knowledge: Literal["depot", "duty", "all"] = Field(
        default="depot", title="Routes and units that a crew knows"
    )
    """Those that its depot is published to work, those of its own duty, or all."""
    standby_notice_minutes: Minutes = Field(
        default=15, title="Notice for a standby", description="minutes"
    )
    taxi_time_factor: Annotated[float, Field(gt=0, le=100)] = Field(
        default=1.5, title="Time in a crew’s taxi", description="times a train’s"
    )

    @property
    def reliefs(self) -> list[str]:
        return [name.strip() for name in self.relief_stations.split("|") if name.strip()]


class Deviation(_Table):
    delay: Price = Field(default=1, title="Deviation for a minute late")
    cancel: Price = Field(default=50, title="Deviation for a minute cancelled")
    reroute: Price = Field(default=10, title="Deviation for a minute diverted")
    extra: Price = Field(default=1000, title="Deviation for an added service")
    stop: Price = Field(default=50, title="Deviation for a changed stop")


class Recommendation(_Table):
    """How the recommended plans are chosen. Weights are shares of what passengers lose unaided."""

    minutes_per_cost: Weight = Field(default=0.3, title="Passenger minutes per unit of cost")
    recovery_weight: Weight = Field(default=0.5, title="Weight of recovery")
    decision_weight: Weight = Field(default=0.02, title="Weight of an order")
    least_minutes_per_decision: Price = Field(
        default=600, title="Least that an order must save", description="passenger minutes"
    )
    recovery_threshold_minutes: Minutes = Field(
        default=30,
        title="Longest extra recovery",
        description="minutes that “Best for passengers” may add",
    )
    most_decisions: Annotated[int, Field(ge=0, le=1000)] = Field(
        default=12, title="Most orders in a plan"
    )
    overrun_chance: Annotated[float, Field(ge=0, le=1)] = Field(
        default=0.3,
        title="Chance of an overrun",
        description="that trouble lasts until its latest end",
    )
    overrun_news_minutes: Minutes = Field(
        default=10, title="Notice of an overrun", description="minutes before the expected end"
    )
    """How long before a closure's end it becomes known that it will last longer."""


class ActionTerms(_Table):
    allowed: bool = Field(default=True, title="Allowed")
    lead_minutes: Minutes | None = Field(default=None, title="Notice")
    """By default that of `operations`. A hold or a change of order then needs none."""
    weight: Weight = Field(default=1, title="Weight")
    """How many orders it counts as when plans are weighed."""


class Delays(_Table):
    """What counts as late, and how late trains are made up for (Altazin et al. 2020)."""

    most_decisions: Annotated[int, Field(ge=0, le=20)] | None = Field(
        default=None, title="Most orders for late trains"
    )
    """By default three, or one for each train that is reported late, up to eight."""
    late_margin_minutes: Minutes = Field(
        default=2, title="Delay that counts as late", description="minutes"
    )
    count_missing_runs: bool = Field(default=True, title="Count cancelled runs as late")
    wait_weight: Weight = Field(
        default=2, title="Weight of waiting for late trains", description="in the flows model"
    )
    earliest_arrival_minutes: Minutes = Field(
        default=20, title="Longest that passengers come before a train", description="minutes"
    )
    published_loads_fit: bool = Field(default=True, title="Trains always hold their usual load")
    """A train has room for what it carries on the published day, whatever its capacity."""
    least_minutes_per_decision: Price = Field(
        default=200,
        title="Least that an order for late trains must save",
        description="passenger minutes",
    )
    """In place of that of `recommendation`."""
    one_turn_per_train: bool = Field(default=True, title="No train is cut short at both ends")
    turned_trains_keep_stops: bool = Field(default=True, title="Turned trains keep their stops")
    longest_turn_minutes: Minutes = Field(
        default=25, title="Longest wait of a turned unit", description="minutes"
    )
    longest_hold_minutes: Minutes = Field(
        default=5, title="Longest hold", description="minutes, for a late train’s sake"
    )
    cancel: ActionTerms = Field(default=ActionTerms(), title="Cancelling late trains")
    turn: ActionTerms = Field(default=ActionTerms(), title="Turning late trains")
    skip: ActionTerms = Field(default=ActionTerms(), title="Skipping stops")
    stop: ActionTerms = Field(default=ActionTerms(), title="Adding stops")
    hold: ActionTerms = Field(default=ActionTerms(), title="Holding trains")
    reorder: ActionTerms = Field(default=ActionTerms(), title="Changing the order of trains")
    spare: ActionTerms = Field(default=ActionTerms(), title="Using spare units")


class Fleet(_Table):
    """How a fleet cut is scored and planned (Mesa et al. 2014)."""

    power: Annotated[float, Field(gt=0, le=10)] = Field(
        default=2, title="Power of the wait", description="above 1, short waits count for less"
    )
    """Of the share of the gap that a passenger waits."""
    arrivals: Literal["even", "timed"] = Field(default="even", title="How passengers arrive")
    """Passengers reach the platform at their wish, or crowd in shortly before their train."""
    model: Literal["reschedule", "schedule"] = Field(default="reschedule", title="Fleet cut model")
    """With `schedule`, passengers know no timetable, and any wait counts."""
    patience_minutes: Annotated[float, Field(ge=1, le=180)] = Field(
        default=20, title="Passengers’ patience", description="minutes, in the model “schedule”"
    )
    """With `schedule`, the wait that counts as 1."""
    transfers: bool = Field(default=True, title="Count missed connections")
    """Whether a missed connection to another train counts as 1."""
    vehicles: Literal["distinct", "equal"] = Field(default="distinct", title="Units in a fleet cut")
    slot_seconds: Annotated[int, Field(ge=10, le=600)] = Field(
        default=60, title="Step of a retiming", description="seconds"
    )
    longest_shift_minutes: Annotated[float, Field(ge=0, le=120)] = Field(
        default=15, title="Longest retiming", description="minutes"
    )
    extra_dwell_minutes: Annotated[float, Field(ge=0, le=30)] = Field(
        default=2, title="Extra dwell at one stop", description="minutes"
    )
    """At one stop. With 0, trains move only as a whole."""
    total_extra_dwell_minutes: Annotated[float, Field(ge=0, le=120)] = Field(
        default=5, title="Extra dwell in all", description="minutes"
    )
    longest_gap_minutes: Annotated[float, Field(ge=1, le=24 * 60)] | None = Field(
        default=None, title="Longest gap between trains", description="minutes"
    )
    """Between two trains that are kept, unless the published gap is longer."""


class Settings(_Table):
    name: str
    timezone: str
    date: datetime.date | None = None
    agency_url: str | None = Field(default=None, pattern=WEB_ADDRESS)
    """The railway's website, for the feeds that go out."""
    format_version: int = CASE_FORMAT_VERSION
    guessed: tuple[str, ...] = ()
    """What an import made up: "demand", or a setting such as "operations.turn_minutes"."""
    operations: Operations = Operations()
    passengers: Passengers = Passengers()
    buses: Buses = Buses()
    taxis: Taxis = Taxis()
    crews: Crews = Crews()
    deviation: Deviation = Deviation()
    recommendation: Recommendation = Recommendation()
    delays: Delays = Delays()
    fleet: Fleet = Fleet()


def fields_to(setting: str) -> list[FieldInfo]:
    """Of the tables and the setting in "operations.turn_minutes". None if there is no such one."""
    found: list[FieldInfo] = []
    table: Any = Settings
    for name in setting.split("."):
        if name not in getattr(table, "model_fields", ()):
            return []
        found.append(table.model_fields[name])
        table = found[-1].annotation
    return found


def label_of(setting: str) -> str:
    """What a planner reads for "operations.turn_minutes". An unknown one keeps its name."""
    return (
        ", ".join(field.title for field in fields_to(setting) if field.title).capitalize()
        or setting
    )


def is_a_count(setting: str) -> bool:
    return any(field.annotation is int for field in fields_to(setting))
