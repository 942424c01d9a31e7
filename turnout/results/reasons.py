"""Why each plan is recommended."""

from turnout.model.action import count_new
from turnout.model.clock import format_minute
from turnout.model.result import Label, Objective, ScoredPlan
from turnout.model.situation import Situation
from turnout.words import count, listed

LEAST: dict[Objective, Label] = {
    "passenger_minutes": "Least time lost",
    "cost": "Least cost",
    "deviation": "Least deviation",
}

_AS_GOOD = 0.005
_MANY_MORE = 0.1
_TRAPPED = 1800


def reason(
    label: Label,
    plan: ScoredPlan,
    balanced: ScoredPlan,
    unaided: tuple[ScoredPlan, str],
    by_thumb: ScoredPlan,
) -> str:
    """`unaided` is `hold`, and what that is called."""
    crews = plan.figures.crews
    if label == "Balanced" and crews and crews.duties_changed and not plan.actions:
        how = _balanced(plan, *unaided, by_thumb) + " " if plan.figures.trains_late else ""
        return f"{how}Only the crews need orders."
    if label == "Balanced":
        return _balanced(plan, *unaided, by_thumb)
    if label in LEAST.values():
        told = f" {_balanced(plan, *unaided, by_thumb)}" if plan.actions else ""
        return f"The {label.lower()} that was found, as you asked.{told}"
    price = listed(_price(plan, balanced))
    if label == "Best for passengers":
        return f"Passengers lose {_time(plan, balanced)} under the balanced plan, {price}."
    sooner = minutes_sooner(plan, balanced)
    return (
        f"Back to normal {count(sooner, 'minute')} before the balanced plan, {price}. "
        f"Passengers lose {_time(plan, balanced)} under that one."
    )


def ruled_out(plan: ScoredPlan, too_late: dict[str, ScoredPlan], limit: float) -> str:
    """Why a baseline that is better for passengers is not the recommendation."""
    minutes = plan.scores.passenger_minutes
    names = [name for name, other in too_late.items() if other.scores.passenger_minutes < minutes]
    if not names:
        return ""
    who = listed(names).capitalize()
    return f" {who} would make trains over {limit:g} minutes late that need not be."


def what_is_unaided(situation: Situation, hold: ScoredPlan) -> str:
    if situation.felt.cuts and count_new(hold.actions):
        return "by running the first trains that can"
    if situation.felt.troubles == situation.felt.of_crews != () and not situation.standing:
        return "by the first repair of the duties"
    if any(action.given for action in hold.actions):
        return "by carrying on"
    return "by holding" if situation.felt.restrictions else "by doing nothing"


def _balanced(plan: ScoredPlan, hold: ScoredPlan, unaided: str, by_thumb: ScoredPlan) -> str:
    if plan.actions == hold.actions and count_new(plan.actions):
        return f"No plan that was found does enough better than {unaided.removeprefix('by ')}."
    if not count_new(plan.actions):
        if plan.figures.back_to_normal is None:
            return "No train is late enough to matter, so there is nothing to decide."
        text = "Acting does not pay: no plan that was found saves enough to be worth its orders."
        if trapped := sum(wait.load for wait in plan.trapped if wait.end - wait.start > _TRAPPED):
            text = (
                f"First get help to the {count(trapped, 'passenger')} between stations. "
                "No further order saves enough to be worth giving."
            )
        return (
            text + _last_passengers(plan, hold, unaided) + _what_it_buys(plan, by_thumb, hold, "")
        )
    against = [f"{_time(plan, hold)} {unaided}"]
    if by_thumb.scores not in (hold.scores, plan.scores):
        against.append(f"{_time(plan, by_thumb)} by the rule of thumb")
    text = "This is the rule of thumb. " if by_thumb.scores == plan.scores else ""
    orders = count(count_new(plan.actions), "order")
    if plan.scores.passenger_minutes or hold.scores.passenger_minutes:
        text += f"With {orders}, passengers lose {listed(against)}."
    else:
        text += f"It takes {orders}, and passengers lose no time."
    sooner = minutes_sooner(plan, hold)
    if sooner > 0 and plan.figures.back_to_normal is not None:
        normal = format_minute(plan.figures.back_to_normal)
        text += f" Back to normal at {normal}, {_span(sooner)} sooner than {unaided}."
    text += _last_passengers(plan, hold, unaided) + _what_it_buys(plan, by_thumb, hold, unaided)
    if drawbacks := _drawbacks(plan, hold, unaided):
        has_merit = sooner > 0 or plan.scores.passenger_minutes < hold.scores.passenger_minutes
        text += f" {'But' if has_merit else 'Also,'} {listed(drawbacks)}."
    return text


def _last_passengers(plan: ScoredPlan, hold: ScoredPlan, unaided: str) -> str:
    own, theirs = plan.figures.stranded, hold.figures.stranded
    if own:
        left = count(own, "person is", "people are")
        return f" {left} left for the night, as no plan was found that gets everyone home."
    return f" Nobody is left for the night; {unaided}, {theirs:,} would be." if theirs else ""


def _what_it_buys(plan: ScoredPlan, by_thumb: ScoredPlan, hold: ScoredPlan, unaided: str) -> str:
    """For the time that passengers lose beyond the better baseline."""
    other = min(hold, by_thumb, key=lambda each: each.scores.passenger_minutes)
    more = plan.scores.passenger_minutes - other.scores.passenger_minutes
    if more <= _AS_GOOD * abs(other.scores.passenger_minutes):
        return ""
    gains = []
    if (fewer := count_new(other.actions) - count_new(plan.actions)) > 0:
        gains.append(f"{count(fewer, 'order')} fewer")
    if (sooner := minutes_sooner(plan, other)) > 0:
        gains.append(f"a return to normal {_span(sooner)} sooner")
    if (less := round(other.figures.worst_delay_minutes - plan.figures.worst_delay_minutes)) > 0:
        gains.append(f"a worst delay that is {_span(less)} less")
    if (home := other.figures.stranded - plan.figures.stranded) > 0:
        gains.append(f"a way home for {count(home, 'more person', 'more people')}")
    if plan.figures.bus_trips and not other.figures.bus_trips:
        gains.append("buses across the gap")
    name = unaided if other is hold else "by the rule of thumb"
    return f" What passengers lose more than {name} buys {listed(gains)}." if gains else ""


def _drawbacks(plan: ScoredPlan, hold: ScoredPlan, unaided: str) -> list[str]:
    drawbacks = []
    if (later := minutes_sooner(hold, plan)) > 0:
        drawbacks.append(f"it is back to normal {_span(later)} later than {unaided}")
    if (more := plan.figures.gave_up - hold.figures.gave_up) > _MANY_MORE * hold.figures.gave_up:
        drawbacks.append(f"{count(more, 'more person gives', 'more people give')} up")
    return drawbacks


def minutes_sooner(plan: ScoredPlan, other: ScoredPlan) -> int:
    own, theirs = plan.figures.back_to_normal, other.figures.back_to_normal
    if own is None or theirs is None:
        return round(other.scores.recovery_minutes - plan.scores.recovery_minutes)
    return theirs // 60 - own // 60


def _time(plan: ScoredPlan, other: ScoredPlan) -> str:
    own, theirs = plan.scores.passenger_minutes, other.scores.passenger_minutes
    if abs(own - theirs) <= _AS_GOOD * abs(theirs):
        return "as much time as"
    way = "less" if own < theirs else "more"
    return (
        f"{abs(own / theirs - 1):.0%} {way} time than"
        if min(own, theirs) > 0
        else f"{way} time than"
    )


def _price(plan: ScoredPlan, other: ScoredPlan) -> list[str]:
    more = count_new(plan.actions) - count_new(other.actions)
    orders = count(abs(more), "more order" if more > 0 else "order")
    price = [
        f"for {orders}" if more > 0 else f"with {orders} fewer" if more else "with as many orders"
    ]
    if (buses := plan.figures.bus_trips - other.figures.bus_trips) > 0:
        price.append(count(buses, "more bus trip"))
    return price


def _span(minutes: int) -> str:
    return count(minutes, "minute") if minutes < 120 else f"{minutes / 60:.1f} hours"
