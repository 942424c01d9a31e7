from dataclasses import replace

from pydantic import TypeAdapter

from turnout.editing.editor import PlanEditor
from turnout.model.budget import Budget
from turnout.model.change import Change
from turnout.model.movement import movements
from turnout.solve import solve

_CHANGES = TypeAdapter(Change)


def change(do, **fields):
    return _CHANGES.validate_python({"do": do, **fields})


def balanced(situation, evaluations=150):
    result = solve(situation, Budget(evaluations=evaluations))
    return result.plan(result.recommended[0].plan)


def changed(troubled, *changes, plan=None):
    changer, plan = PlanEditor(troubled), plan or solve(troubled, Budget(evaluations=1)).hold
    for each in changes:
        plan = changer.change(plan, each)
    return plan


def made(troubled, plan, train_id):
    """The stations and departures of each part of the train that runs."""
    own = (m for m in movements(troubled.case, plan) if m.train and m.train.id == train_id)
    return [{visit.station: visit.departure for visit in movement.visits} for movement in own]


def searched_on(situation, plan, evaluations=150):
    own = replace(situation, locks=plan.locks, own_plan=plan.actions)
    return solve(own, Budget(evaluations=evaluations))


def random_change(dice, situation, plan):
    """Anything that a form could send, sensible or not."""
    case, start = situation.case, situation.start
    around = [t for t in case.trains if t.arrival > start and t.departure < situation.until]
    train = dice.choice(around or case.trains)
    at = {"train": train.id, "call": dice.randrange(len(train.calls))}
    origin, destination = dice.sample([station.code for station in case.network.stations], 2)
    first = start + 60 * dice.randrange(60)
    changes = [
        change("cancel", train=train.id),
        change("turn", **at),
        change("turn", **at),
        change("skip", **at),
        change("hold", **at, minutes=dice.randrange(1, 20)),
        change(
            "bus", origin=origin, destination=destination, first=first, last=first + 900, every=9
        ),
    ]
    for action in dice.sample(plan.actions, min(2, len(plan.actions))):
        changes += [
            change(dice.choice(["lock", "lock", "unlock"]), action=action.id),
            change("forbid", action=action.id, altogether=dice.random() < 0.3),
            change("forbid", action=action.id, train=dice.choice([None, *action.trains])),
        ]
    return dice.choice(changes + [change("allow", ban=0)] * bool(plan.locks.bans))


def breaches(case, locks, plan):
    """The locks and bans that a plan does not keep, worked out from its steps alone."""
    steps = [step for action in plan.actions for step in action.steps]
    own = [_bare(step) for step in steps]
    new = [step for action in plan.actions if not action.given for step in action.steps]
    return [step for step in locks.steps if _bare(step) not in own] + [
        ban for ban in locks.bans if any(_is_banned(case, ban, step, plan) for step in new)
    ]


def _bare(step):
    return step.model_dump(exclude={"unit_of", "unit_call"})


def _is_banned(case, ban, step, plan):
    if step.do == "add":
        kind = "extra" if step.service == "train" else step.service
        return ban.kind == kind and set(ban.stations) <= {step.route[0], step.route[-1]}
    kind = step.do
    if step.do == "end":
        kind = "turn" if step.call else "cancel" if step.train in plan.cancelled else None
    station = case.train[step.train].calls[step.call].station
    return (
        ban.kind == kind
        and step.train in (ban.trains or [step.train])
        and station in (ban.stations or [station])
    )
