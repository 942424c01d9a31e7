"""Taking back an order that has gone out, in a dispatcher's words."""

from collections.abc import Sequence

from turnout.actions.action_type import ActionType, Decision, Worded, under_headline
from turnout.actions.phrases import told
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import SERVICE_KINDS
from turnout.compiled import NONE
from turnout.model.action import Action, Instruction
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.resources.terminals import starts_at
from turnout.schedule.steps import ADD, END, RETIME, START, StepRow
from turnout.words import ADDED, capitalised, count, in_sentences

_MOST_IN_FULL = 2


class Withdraw(ActionType):
    """Its steps are those that it takes back."""

    kind, do = "withdraw", NONE

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        train_of = timed.index.railway.train_of
        ended = {train_of[step.call] for step in decision.steps if step.do == END}
        # A train that is no longer cut has no need to start again, which goes without saying.
        said = (s for s in decision.steps if s.do != START or train_of[s.call] not in ended)
        each = [_instruction(timed, step) for step in said]
        lines = list(dict.fromkeys(instruction.text for instruction in each))
        if len(lines) <= _MOST_IN_FULL:
            return Worded(in_sentences(["withdraw an order", *lines]), (), each)
        earlier = timed.situation.standing[decision.other].without_deadline
        return under_headline(f"withdraw what is still to come of the order “{earlier}”", each)

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        times = [] if step.do == ADD else [timed.due(step.call)]
        return min(times + [step.time] * (step.do in (ADD, RETIME)))

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return f"withdraw {count(len(actions), 'order')}"


WITHDRAW = Withdraw()


def _instruction(timed: TimedDay, step: StepRow) -> Instruction:
    text = capitalised(_undone(timed, step))
    if step.do != ADD:
        return told(timed, text, step.call)
    route = timed.scheduler.routes.stations[step.route]
    return Instruction(text=text, stations=route, service=SERVICE_KINDS[step.service])


def _undone(timed: TimedDay, step: StepRow) -> str:
    if step.do == ADD:
        origin = timed.words.station(timed.scheduler.routes.stations[step.route][0])
        what = ADDED[SERVICE_KINDS[step.service]]
        return f"the {format_minute(step.time)} {what} from {origin} {step.meaning.withdrawn}"
    train, position = timed.index.locate(step.call)
    name, station = timed.words.train(train), timed.words.station(train.calls[position].station)
    if other := starts_at(timed.scheduler, step):
        return f"{name} does not start at {timed.words.station(other)}"
    if step.do == END and not position:
        return f"{name} does set out"
    return f"{name} {step.meaning.withdrawn} {station}"
