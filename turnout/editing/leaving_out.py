"""What it would cost to leave an action out, in a sentence."""

from collections.abc import Iterator

from turnout.model.result import LeftOut, ScoredPlan, Scores
from turnout.results.reasons import minutes_sooner
from turnout.words import count, listed

_IN_HOURS = 120
_MUCH_LATER = 5


def cost_of(action: str, plan: ScoredPlan, other: ScoredPlan | None) -> LeftOut:
    """`other` is the plan without it, if trains then get through at all."""
    if other is None:
        return LeftOut(action=action, scores=None, text="Without it, trains block one another.")
    if broken := [each for each in other.violations if each not in plan.violations]:
        text = f"Without it, {broken[0].text[0].lower()}{broken[0].text[1:]}"
        return LeftOut(action=action, scores=None, text=text)
    own, theirs = plan.scores.model_dump(), other.scores.model_dump()
    more = Scores(**{name: round(theirs[name] - own[name], 2) for name in own})
    effects = list(_effects(plan, other, more))
    losses, gains = ([text for text, is_loss in effects if is_loss == way] for way in (True, False))
    said = ", but ".join(listed(part) for part in (losses, gains) if part)
    return LeftOut(action=action, scores=more, text=f"Without it, {said or 'little changes'}.")


def _effects(plan: ScoredPlan, other: ScoredPlan, more: Scores) -> Iterator[tuple[str, bool]]:
    """Each, and whether it is for the worse."""
    own, theirs = plan.figures, other.figures
    if left := theirs.stranded - own.stranded:
        way = "more" if left > 0 else "fewer"
        who = count(abs(left), f"{way} person is", f"{way} people are")
        yield f"{who} left for the night", left > 0
    if people := round(more.inconvenience or 0):
        way = "more" if people > 0 else "fewer"
        who = count(abs(people), f"{way} passenger is", f"{way} passengers are")
        yield f"{who} let down", people > 0
    if minutes := round(more.passenger_minutes):
        is_much = abs(minutes) >= _IN_HOURS
        time = count(round(abs(minutes) / 60), "hour") if is_much else count(abs(minutes), "minute")
        yield f"passengers lose {time} {'more' if minutes > 0 else 'less'}", minutes > 0

    if sooner := minutes_sooner(other, plan):
        way = "sooner" if sooner > 0 else "later"
        yield f"back to normal is {abs(sooner)} min {way}", sooner < 0
    if theirs.worst_delay_minutes - own.worst_delay_minutes >= _MUCH_LATER:
        yield f"a train is {theirs.worst_delay_minutes:.0f} min late", True
