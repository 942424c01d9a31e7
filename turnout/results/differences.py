"""Which orders of a plan differ from those of the contingency plan, in sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from turnout.model.action import Action, Step
from turnout.model.plan import Plan
from turnout.search.contingency.fates import Fate, bus_trips, fates
from turnout.search.space import SearchSpace
from turnout.words import Words, capitalised, count, listed

_OF_A_CROSSING = "end", "start", "divert"
_ADDING = "bus", "extra", "empty"


def differences(space: SearchSpace, plan: Plan, baseline: Plan) -> tuple[str, ...]:
    """Trains first, the most numerous leading; then buses; then every other order."""
    case = space.index.case
    words = Words(case.network)
    pairs = zip(fates(space, plan), fates(space, baseline), strict=True)
    changed = [(own, other) for own, other in pairs if own.order != other.order]
    told = {case.trains[own.crossing.train].id for own, _ in changed}
    found = (
        *_trains(words, changed),
        *_buses(words, plan, baseline),
        *_runs_back(plan, baseline),
        *(f"Also: {_said(action)}" for action in _only_in(plan, baseline, told)),
        *(f"Not: {_said(action)}" for action in _only_in(baseline, plan, told)),
    )
    if found or _steps(plan) == _steps(baseline):
        return found
    return ("Other units work some of the trains.",)


def _trains(words: Words, changed: list[tuple[Fate, Fate]]) -> Iterator[str]:
    """Where they restart is said only if they turn alike, and comes last."""
    groups: dict[tuple[bool, str, str, str], list[str]] = defaultdict(list)
    for own, other in changed:
        is_minor = own.order.do == other.order.do == "turn" and own.order.at == other.order.at
        ours, theirs = ((_rest if is_minor else _done)(words, fate) for fate in (own, other))
        groups[is_minor, own.hop[0], ours, theirs].append(own.line)
    for key in sorted(groups, key=lambda key: (key[0], -len(groups[key]))):
        (_, side, ours, theirs), lines = key, groups[key]
        trains = f"{count(len(lines), 'train')} of {listed(sorted(set(lines)))}"
        yield f"{trains} from the {words.station(side)} side: {ours} instead of {theirs}."


def _rest(words: Words, fate: Fate) -> str:
    order = fate.order
    if order.restart_at:
        return f"restarted at {words.station(order.restart_at)}"
    return f"cancelled beyond {words.station(order.at or '')}"


def _done(words: Words, fate: Fate) -> str:
    order = fate.order
    if order.at:
        return f"turned at {words.station(order.at)}"
    if order.do == "divert":
        return f"diverted via {listed(map(words.station, order.via))}" if order.via else "diverted"
    if order.restart_at:
        return f"started at {words.station(order.restart_at)}"
    if order.do == "cancel":
        return "cancelled"
    return "held" if fate.crossing.is_hit and not fate.crossing.is_passable else "run through"


def _buses(words: Words, plan: Plan, baseline: Plan) -> Iterator[str]:
    trips: dict[tuple[str, ...], tuple[Counter[object], Counter[object]]]
    trips = defaultdict(lambda: (Counter(), Counter()))
    for number, each in enumerate((plan, baseline)):
        for ends, time in bus_trips(each):
            trips[tuple(sorted(ends))][number][ends, time] += 1
    for pair, (ours, theirs) in trips.items():
        if ours != theirs:
            own, other = ours.total(), theirs.total()
            change = "at other times" if own == other else f"instead of {other or 'none'}"
            buses = count(own, "bus trip") if own else "no bus trip"
            yield capitalised(f"{buses} {words.between(*pair)} {change}.")


def _runs_back(plan: Plan, baseline: Plan) -> Iterator[str]:
    """Of units that a turn leaves without work."""

    def trips(each: Plan) -> Counter[Step]:
        turns = (action for action in each.actions if action.kind not in _ADDING)
        return Counter(_whatever_unit(s) for turn in turns for s in turn.steps if s.do == "add")

    def said(own: Counter[Step]) -> str:
        empty = sum(step.service == "empty" for step in own.elements())
        ways = (empty, "empty"), (own.total() - empty, "with passengers")
        return " and ".join(f"{units} {how}" for units, how in ways if units) or "none"

    if (ours := trips(plan)) != (theirs := trips(baseline)):
        is_as_many = said(ours) == said(theirs)
        change = "at other times or places" if is_as_many else f"instead of {said(theirs)}"
        yield f"Units sent back after a turn: {said(ours)}, {change}."


def _only_in(plan: Plan, other: Plan, told: set[str]) -> Iterator[Action]:
    """The actions with a step that the other plan lacks, and that no other sentence is about."""
    theirs = {_whatever_unit(step) for step in _steps(other)}
    for action in plan.actions:
        new = [step for step in action.steps if _whatever_unit(step) not in theirs]
        new = [step for step in new if step.do != "add" or action.kind in _ADDING]
        is_told = any(step.train in told and step.do in _OF_A_CROSSING for step in new)
        if new and action.kind != "bus" and not is_told:
            yield action


def _steps(plan: Plan) -> Counter[Step]:
    return Counter(step for action in plan.actions for step in action.steps)


def _whatever_unit(step: Step) -> Step:
    return step.model_copy(update={"unit_of": None, "unit_call": None})


def _said(action: Action) -> str:
    return action.without_deadline.removesuffix(".") + "."
