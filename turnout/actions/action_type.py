"""What every kind of action can say about itself."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from turnout.actions.phrases import stations_of, told, trains_of
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import TRAIN
from turnout.compiled import NONE, Array
from turnout.model.action import Action, ActionKind, Instruction, Step
from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.settings import Settings
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, VERBS, StepRow
from turnout.words import count, in_sentences


class Decision(NamedTuple):
    """An action in the kernels' numbers: what a dispatcher gives in one call."""

    type: "ActionType"
    items: list[list[StepRow]]
    """For each train or trip: the step that it is about, then those that follow from it."""
    other: int = NONE
    """The call of the train for whose sake it is taken, if there is one.

    For a withdrawal, the position in `Situation.standing` of the action that it takes back.
    """
    repeats: int = 0
    """How many decisions before it add the same trip."""

    @property
    def steps(self) -> list[StepRow]:
        return [step for item in self.items for step in item]

    @property
    def heads(self) -> list[StepRow]:
        return [item[0] for item in self.items]


class Worded(NamedTuple):
    text: str
    details: Sequence[str] = ()
    """A line for each train, if it has several."""
    instructions: Sequence[Instruction] = ()


def in_full(instructions: Sequence[Instruction]) -> Worded:
    """An order that is short enough to need no headline."""
    text = in_sentences(dict.fromkeys(each.text for each in instructions))
    return Worded(text[:1].lower() + text[1:], (), instructions)


def under_headline(headline: str, instructions: Sequence[Instruction]) -> Worded:
    return Worded(headline, list(dict.fromkeys(each.text for each in instructions)), instructions)


class ByHand(NamedTuple):
    text: str
    """What the dispatcher has done, as in "Cancelled the 07:10 from Vevey"."""
    steps: list[StepRow]
    instead_of: Callable[[StepRow], bool] = lambda _: False
    """Picks the plan's steps that go."""


class ActionType:
    """One kind of action. The defaults are those of an order to one train at one of its calls."""

    kind: ClassVar[ActionKind]
    do: ClassVar[int]
    """The step that it is about."""
    service: ClassVar[int] = TRAIN
    """If that adds a service, of what kind."""
    is_standing: ClassVar[bool] = False
    """Like steps are one order only while no train that it would apply to runs on in between."""
    one_per: ClassVar[Literal["trip", "route", "pair of routes"]] = "trip"
    """Which added services are one order."""
    effort: ClassVar[float] = 0
    """What it asks of the control room beyond an order, in orders' worth."""
    effort_per_time: ClassVar[float] = 0
    """The same for each further time that it names."""
    moves_units: ClassVar[bool] = False
    """Whether it changes where units are."""
    ban: ClassVar[str] = ""
    """What forbidding it rules out. With `{station}`, only there."""
    banned_as: ClassVar[ActionKind | None] = None
    """In place of a `ban` of its own, the kind whose ban it shares."""
    summary: ClassVar[str] = ""
    """Its part of a plan's summary. It can name `{trains}`, `{counted}` trains and `{at}`."""
    terms: ClassVar[str] = ""
    """Its table among the settings of `delays`."""

    def keys(self, scheduler: Scheduler) -> Array:
        """By published call. Steps at calls with one key are one order.

        NONE where such a step is not of this kind. Of two kinds that claim one, the later wins.
        """
        return np.arange(len(scheduler.index.railway.train_of))

    def explained(self, timed: TimedDay, decision: Decision) -> Decision:
        """With the train that it turns out to be for."""
        return decision

    def say(self, timed: TimedDay, step: StepRow) -> str:
        """For one train, as in "cancel the 07:10 from Vevey"."""
        raise NotImplementedError

    def instruct(self, timed: TimedDay, item: list[StepRow]) -> list[Instruction]:
        """All that must be said for one of a decision's items."""
        step = item[0]
        calls = range(step.call, max(step.call, step.rejoin) + 1)
        own = told(timed, self.say(timed, step), *calls)
        route = () if step.route == NONE else timed.scheduler.routes.stations[step.route]
        return [own.model_copy(update={"stations": tuple(dict.fromkeys(own.stations + route))})]

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        return in_full([each for item in decision.items for each in self.instruct(timed, item)])

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        """What its lead time counts back from."""
        if step.do == ADD:
            return timed.departure(timed.services["first"][timed.added(step)[-1]])
        if step.do == END and timed.index.locate(step.call)[1] > 0:
            return timed.arrival(timed.row(step.call))
        return timed.due(step.call) + int(timed.own_lateness[step.call])

    def lead(self, settings: Settings) -> int:
        minutes = getattr(settings.delays, self.terms).lead_minutes if self.terms else None
        return settings.operations.lead if minutes is None else to_seconds(minutes)

    def deadline(self, timed: TimedDay, decision: Decision) -> int:
        first = min(self.takes_effect(timed, step) for step in decision.steps)
        return first - self.lead(timed.index.case.settings)

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        """All of a plan's new actions of this kind, in a few words."""
        steps = [step for action in actions for step in action.steps if self.is_about(step)]
        counted = count(len({step.train for step in steps}), "train")
        return self.summary.format(
            trains=trains_of(case, steps), counted=counted, at=stations_of(case, steps)
        )

    def is_about(self, step: Step) -> bool:
        return step.do == VERBS[self.do]

    def by_hand(self, timed: TimedDay, change: Any) -> ByHand:
        """For the change whose `do` is this kind. It raises `refusal` for one that cannot be."""
        raise NotImplementedError
