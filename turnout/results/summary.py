"""A plan in one line."""

from collections import Counter
from collections.abc import Iterator, Sequence

from turnout.model.action import Action, Step
from turnout.model.result import Figures, Wait
from turnout.model.situation import Situation
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction
from turnout.words import Words, capitalised, count, is_short, listed

_MOST_NAMED = 3
_LONGEST_LIST = 36
_NAMED = {
    "turn": ("end", "turn {trains} at {at}"),
    "divert": ("divert", "divert {trains}"),
    "start": ("start", "start {counted} at {at}"),
    "cancel": ("end", "cancel {counted}"),
    "skip": ("skip", "run {trains} through {at} without stopping"),
    "stop": ("stop", "add a stop at {at} to {trains}"),
    "hold": ("hold", "hold {trains} at {at}"),
}
"""By kind of action: the steps that it is told by, and how. Several holds are only counted."""
_COUNTED = {
    "hold": ("hold ", "train"),
    "reorder": ("let others pass ", "late train"),
    "withdraw": ("withdraw ", "order"),
    "retime": ("retime ", "train"),
    "extra": ("", "extra train"),
    "empty": ("", "empty move"),
}


def summary(
    situation: Situation, actions: Sequence[Action], figures: Figures, waits: Sequence[Wait]
) -> str:
    new = [action for action in actions if not action.given]
    parts = [] if situation.working else [*_the_trouble(situation, new)]
    if parts:
        new = [action for action in new if not _only_restarts(situation, action)]
    parts += _parts(situation, new, figures)
    text = "; ".join(parts) or _no_decision(situation, figures, waits)
    return capitalised(text)


def _the_trouble(situation: Situation, actions: Sequence[Action]) -> Iterator[str]:
    """What happens whatever is decided, and what becomes of the rest of a failed train's run."""
    words, restrictions = Words(situation.case.network), situation.felt.no_stops
    if passed := dict.fromkeys(words.station(c.stations[0]) for c in restrictions):
        yield f"run through {listed(passed)}"
    for failure in situation.disruption.failures:
        calls = situation.case.train[failure.train].calls
        steps = (step for action in actions for step in action.steps)
        start = min((s.call or 0 for s in steps if _restarts(failure, s)), default=None)
        end = words.station(calls[failure.position].station)
        if start is None:
            yield f"end the failed train at {end}"
        elif start == failure.position:
            yield f"replace the failed unit at {end}"
        else:
            onward = words.station(calls[start].station)
            yield f"end the failed train at {end} and restart it at {onward}"


def _restarts(failure: Failure, step: Step) -> bool:
    is_own = (step.do, step.train) == ("start", failure.train)
    return is_own and (step.call or 0) >= failure.position


def _only_restarts(situation: Situation, action: Action) -> bool:
    failures = situation.disruption.failures
    return action.kind == "start" and all(
        any(_restarts(failure, step) for failure in failures) for step in action.steps
    )


def _parts(situation: Situation, actions: Sequence[Action], figures: Figures) -> Iterator[str]:
    kinds = Counter(action.kind for action in actions)

    def steps(kind: str, do: str) -> list[Step]:
        own = (step for action in actions if action.kind == kind for step in action.steps)
        return [step for step in own if step.do == do and (kind != "turn" or step.call)]

    if figures.fleet and actions:
        whole = figures.fleet.trains_kept + figures.trains_cancelled
        yield f"run {figures.fleet.trains_kept} of {count(whole, 'train')}"
        del kinds["cancel"]

    for kind, (do, phrase) in _NAMED.items():
        if kinds[kind] and (own := steps(kind, do)) and (kind != "hold" or kinds[kind] == 1):
            trains, stations = _lines(situation, own), _stations(situation, own)
            if kind == "hold" and len(own) == 1 and not own[0].call:
                phrase = "hold {trains}"  # its name says where
            yield phrase.format(trains=trains, counted=count(len(own), "train"), at=stations)
            del kinds[kind]
    if kinds["sequence"]:
        yield "set the order on the single line"
    for kind, (verb, noun) in _COUNTED.items():
        if kinds[kind]:
            yield verb + count(kinds[kind], noun)
    if trips := len(steps("bus", "add")):
        yield count(trips, "bus trip")


def _lines(situation: Situation, steps: list[Step]) -> str:
    """As "3 S2 and S3 trains", or "14 trains" if that would be long. One alone is named."""
    trains = {step.train for step in steps if step.train}
    if len(trains) == 1:
        return Words(situation.case.network).train(situation.case.train[min(trains)])
    lines = sorted({situation.case.train[train].line for train in trains})
    if len(lines) <= _MOST_NAMED and all(map(is_short, lines)):
        return count(len(trains), f"{listed(lines)} train")
    return count(len(trains), "train")


def _stations(situation: Situation, steps: list[Step]) -> str:
    """The busiest first."""
    case = situation.case
    busy = Counter(case.train[s.train].calls[s.call or 0].station for s in steps if s.train)
    names = [case.network.station[code].name for code, _ in busy.most_common()]
    if len(names) <= 2 or len(listed(names)) <= _LONGEST_LIST:
        return listed(names)
    named = 2 if len(names) > 3 and len(listed(names[:2])) <= _LONGEST_LIST else 1
    return listed([*names[:named], f"{len(names) - named} other stations"])


def _no_decision(situation: Situation, figures: Figures, waits: Sequence[Wait]) -> str:
    if situation.standing:
        return "carry on as ordered"
    if situation.disruption.fleet:
        return "run every train"
    if not situation.felt.restrictions and figures.worst_delay_minutes:
        return "do nothing: let the delay run out"
    if any(wait.until_reopening for wait in waits):
        return "hold trains until the line reopens"
    if figures.worst_delay_minutes:
        first, *others = {each.IF_NOTHING_IS_DONE for each in situation.felt.restrictions}
        return Restriction.IF_NOTHING_IS_DONE if others else first
    return "no train is affected"
