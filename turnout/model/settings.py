"""A case's settings.toml."""

import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from turnout.model.clock import to_seconds
from turnout.model.value import Value

CASE_FORMAT_VERSION = 1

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
    headway_minutes: Minutes = 2
    turn_minutes: Minutes = 5
    layover_minutes: Minutes = 10
    running_margin_percent: Annotated[float, Field(ge=0, le=50)] = 0
    dwell_seconds: Seconds = 30
    stop_loss_seconds: Seconds = 60
    lead_minutes: Minutes = 5
    max_delay_minutes: Minutes = 45
    cost_per_km: Price = 30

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
    min_transfer_minutes: Minutes = 4
    max_transfer_minutes: Minutes = 60
    wait_weight: Weight = 2.5
    transfer_minutes: Minutes = 10
    early_weight: Weight = 0.5
    late_weight: Weight = 1
    opt_out_minutes: Minutes = 60
    count_gains: bool = False
    waiting: Literal["changing", "on_board"] = "changing"
    """What `wait_weight` is for. Table 3 of Binder et al. has it for a train's stops."""
    priority: Priority = "random"
    """Who gets a place first: anyone, the earliest wish, or the longest published journey."""
    model: PassengerModel = "assignment"
    """That of Binder et al., Pahud's, or that of Altazin et al."""
    group_size: Annotated[int, Field(ge=1, le=100)] = 1
    most_reroutes: Annotated[int, Field(ge=0, le=20)] = 3
    """How often a group that is left behind looks for another way."""


class Buses(_Table):
    available: Annotated[int, Field(ge=0, le=10_000)] = 10
    capacity: Annotated[int, Field(gt=0, le=10_000)] = 80
    lead_minutes: Minutes = 30
    time_factor: Annotated[float, Field(gt=0, le=100)] = 2
    cost_factor: Weight = 2


class Deviation(_Table):
    delay: Price = 1
    cancel: Price = 50
    reroute: Price = 10
    extra: Price = 1000
    stop: Price = 50


class Recommendation(_Table):
    """How the recommended plans are chosen. Weights are shares of what passengers lose unaided."""

    minutes_per_cost: Weight = 0.3
    recovery_weight: Weight = 0.5
    decision_weight: Weight = 0.02
    least_minutes_per_decision: Price = 600
    recovery_threshold_minutes: Minutes = 30
    most_decisions: Annotated[int, Field(ge=0, le=1000)] = 12
    overrun_chance: Annotated[float, Field(ge=0, le=1)] = 0.3
    overrun_news_minutes: Minutes = 10
    """How long before a closure's end it becomes known that it will last longer."""


class ActionTerms(_Table):
    allowed: bool = True
    lead_minutes: Minutes | None = None
    """By default that of `operations`. A hold or a change of order then needs none."""
    weight: Weight = 1
    """How many orders it counts as when plans are weighed."""


class Delays(_Table):
    """What counts as late, and how late trains are made up for (Altazin et al. 2020)."""

    most_decisions: Annotated[int, Field(ge=0, le=20)] | None = None
    """By default three, or one for each train that is reported late, up to eight."""
    late_margin_minutes: Minutes = 2
    count_missing_runs: bool = True
    wait_weight: Weight = 2
    earliest_arrival_minutes: Minutes = 20
    """Nobody comes to the platform longer than this before a published train."""
    published_loads_fit: bool = True
    """A train has room for what it carries on the published day, whatever its capacity."""
    least_minutes_per_decision: Price = 200
    """In place of that of `recommendation`."""
    one_turn_per_train: bool = True
    turned_trains_keep_stops: bool = True
    longest_turn_minutes: Minutes = 25
    longest_hold_minutes: Minutes = 5
    cancel: ActionTerms = ActionTerms()
    turn: ActionTerms = ActionTerms()
    skip: ActionTerms = ActionTerms()
    stop: ActionTerms = ActionTerms()
    hold: ActionTerms = ActionTerms()
    reorder: ActionTerms = ActionTerms()
    spare: ActionTerms = ActionTerms()


class Fleet(_Table):
    """How a fleet cut is scored and planned (Mesa et al. 2014)."""

    power: Annotated[float, Field(gt=0, le=10)] = 2
    """Of the share of the gap that a passenger waits."""
    arrivals: Literal["even", "timed"] = "even"
    """Passengers reach the platform at their wish, or crowd in shortly before their train."""
    model: Literal["reschedule", "schedule"] = "reschedule"
    """With `schedule`, passengers know no timetable, and any wait counts."""
    patience_minutes: Annotated[float, Field(ge=1, le=180)] = 20
    """With `schedule`, the wait that counts as 1."""
    transfers: bool = True
    """Whether a missed connection to another train counts as 1."""
    vehicles: Literal["distinct", "equal"] = "distinct"
    slot_seconds: Annotated[int, Field(ge=10, le=600)] = 60
    longest_shift_minutes: Annotated[float, Field(ge=0, le=120)] = 15
    extra_dwell_minutes: Annotated[float, Field(ge=0, le=30)] = 2
    """At one stop. With 0, trains move only as a whole."""
    total_extra_dwell_minutes: Annotated[float, Field(ge=0, le=120)] = 5
    longest_gap_minutes: Annotated[float, Field(ge=1, le=24 * 60)] | None = None
    """Between two trains that are kept, unless the published gap is longer."""


class Settings(_Table):
    name: str
    timezone: str
    date: datetime.date | None = None
    format_version: int = CASE_FORMAT_VERSION
    guessed: tuple[str, ...] = ()
    """What an import made up: "demand", or a setting such as "operations.turn_minutes"."""
    operations: Operations = Operations()
    passengers: Passengers = Passengers()
    buses: Buses = Buses()
    deviation: Deviation = Deviation()
    recommendation: Recommendation = Recommendation()
    delays: Delays = Delays()
    fleet: Fleet = Fleet()
