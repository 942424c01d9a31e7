from turnout.arrays.railway import Index
from turnout.model.action import Action, Step
from turnout.model.clock import format_minute
from turnout.rules.checker import Checker
from turnout.schedule.scheduler import Scheduler


def order(*steps, id="mine", kind="turn"):
    return Action(id=id, kind=kind, steps=tuple(Step(**step) for step in steps))


def scheduled(situation, *steps):
    """The plan under these steps, which has passed the checker."""
    actions = [order(*steps)] if steps else []
    plan = Scheduler(situation, Index(situation.case)).schedule(actions)
    assert Checker(situation).check(plan).violations == ()
    return plan


def times(plan):
    """Each service as text: "A 07:00, B 07:10-07:20, C 07:30"."""

    def call(made):
        known = (format_minute(t) for t in (made.arrival, made.departure) if t is not None)
        return f"{made.station} {'-'.join(dict.fromkeys(known))}"

    return {service.id: ", ".join(map(call, service.calls)) for service in plan.services}
