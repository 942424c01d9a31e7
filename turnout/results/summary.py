"""A plan in one line."""

from collections.abc import Iterator, Sequence

from turnout.actions.catalogue import TYPE_OF
from turnout.model.action import REPORTED, Action, Step
from turnout.model.result import Figures, Wait
from turnout.model.situation import Situation
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction
from turnout.words import Words, capitalised, count, listed


def summary(
    situation: Situation, actions: Sequence[Action], figures: Figures, waits: Sequence[Wait]
) -> str:
    new = [action for action in actions if not action.given]
    parts = [] if situation.standing else [*_the_trouble(situation, new)]
    if parts:
        new = [action for action in new if not _only_restarts(situation, action)]
    parts += _parts(situation, new, figures)
    text = "; ".join(parts) or _no_decision(situation, figures, waits)
    if (crews := figures.crews) and crews.duties_changed:
        changes = f"change {count(crews.duties_changed, 'duty', 'duties')}"
        changes += f", with {count(crews.standbys_used, 'standby')}" * bool(crews.standbys_used)
        text = f"{text.replace('do nothing: ', '')}; {changes}"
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
        if failure.is_at_origin:
            own = (s for action in actions for s in action.steps if s.train == failure.train)
            is_cancelled = any((step.do, step.call) == ("end", 0) for step in own)
            yield f"{'take out' if is_cancelled else 'replace'} the failed unit at {end}"
        elif start is None:
            yield f"end the failed train at {end}"
        elif start == failure.position:
            yield f"replace the failed unit at {end}"
        else:
            onward = words.station(calls[start].station)
            yield f"end the failed train at {end} and restart it at {onward}"


def _restarts(failure: Failure, step: Step) -> bool:
    is_own = (step.do, step.train) == ("start", failure.train)
    return is_own and not failure.is_at_origin and (step.call or 0) >= failure.position


def _only_restarts(situation: Situation, action: Action) -> bool:
    failures = situation.disruption.failures
    return action.kind == "start" and all(
        any(_restarts(failure, step) for failure in failures) for step in action.steps
    )


def _parts(situation: Situation, actions: Sequence[Action], figures: Figures) -> Iterator[str]:
    under = situation.thinned
    thinning = [a for a in actions if a.kind == "cancel" and under.issuperset(a.trains)]
    if thinning and figures.fleet:
        yield f"run {figures.fleet.trains_kept} of {count(len(under), 'train')}"
    for kind, action_type in TYPE_OF.items():
        if own := [action for action in actions if action.kind == kind and action not in thinning]:
            yield action_type.summed_up(situation.case, own)


def _no_decision(situation: Situation, figures: Figures, waits: Sequence[Wait]) -> str:
    has_orders = any(action.kind != REPORTED for action in situation.standing)
    if situation.felt.troubles == situation.felt.cancellations != () and not has_orders:
        return "run all other trains" + ", some of them late" * bool(figures.worst_delay_minutes)
    if situation.standing:
        return "carry on as ordered"
    if situation.felt.troubles == situation.felt.of_crews != ():
        return "run every train" + ", some of them late" * bool(figures.worst_delay_minutes)
    if situation.felt.cuts and not situation.felt.restrictions:
        return "run every train" + ", as units come free" * bool(figures.worst_delay_minutes)
    if not situation.felt.restrictions and figures.worst_delay_minutes:
        return "do nothing: let the delay run out"
    if any(wait.until_reopening for wait in waits):
        return "hold trains until the line reopens"
    if figures.worst_delay_minutes:
        first, *others = {each.IF_NOTHING_IS_DONE for each in situation.felt.restrictions}
        return Restriction.IF_NOTHING_IS_DONE if others else first
    if any(run for each in situation.felt.restrictions for run in each.runs_hit(situation)):
        return "run every train past the trouble, on time"
    return "no train is affected"
