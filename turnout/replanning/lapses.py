"""Orders that have gone out, and that an edit of the case or a ban no longer allows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from turnout.actions.decisions import Decisions
from turnout.actions.locks import Locked
from turnout.actions.standing import Standing, subject, without
from turnout.actions.tidying import left_out
from turnout.model.action import Step
from turnout.model.case import Case, termini
from turnout.model.diversion import other_terminal
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning.orders import carried_out, with_earlier_parts
from turnout.replanning.refusals import Refusal
from turnout.replanning.reported import restarts
from turnout.resources.clearance import objection, stations_passed
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import END, START, StepRow, to_row


def with_lapses(situation: Situation, refusals: Sequence[Refusal]) -> Situation:
    """An order stands for good if its withdrawal was refused, or nothing else could move a unit."""
    working, case = situation.working, situation.case
    assert working is not None
    steps = [step for action in situation.standing for step in action.steps]
    insisted = {_aim(step) for each in refusals if each.stands for step in each.stands.steps}
    # Under a fleet cut, there may be no unit to start with, whoever insists.
    insisted -= {_aim(s) for s in steps if s.do == "start" and s.train in situation.thinned}
    # Nor does a report say that the rest of a train is among those that the cut leaves.
    done = carried_out(case, situation.standing, situation.ordered, situation.start)
    settled = working.settled - (set(restarts(situation, situation.thinned)) - done)
    barred = [s for s in steps if s not in settled and not is_allowed(case, s)]
    settled |= {s for s in steps if _aim(s) in insisted and s not in barred}
    if stuck := set(_taking_units_away(situation, barred)):
        settled = frozenset(with_earlier_parts(case, steps, {*settled, *stuck}))
    situation = replace(situation, working=(working := replace(working, settled=settled)))
    if settled.issuperset(steps) or not (barred or situation.locks.bans):
        return situation
    scheduler = Scheduler(situation, journeys_of(case).index)
    rows = [to_row(s, scheduler.index, scheduler.routes) for s in barred if s not in settled]
    standing = Standing(scheduler)
    if not (rows := rows + Locked(scheduler).banned(standing.steps)):
        return situation
    gone = without(with_followers(scheduler, standing.steps, set(rows)), standing.kept)
    left = set(map(subject, left_out(scheduler, standing.steps, gone)))
    lapsed = {s for s, row in zip(steps, standing.steps, strict=True) if subject(row) not in left}
    lapsed -= settled
    # A train that sets out from its origin after all needs no unit brought to it on its way.
    set_out = frozenset(s.train for s in lapsed if s.train and (s.do, s.call) == ("end", 0))
    lapsed |= set(restarts(situation, set_out)) - done
    working = replace(working, settled=settled - lapsed, lapsed=frozenset(lapsed))
    return replace(situation, working=working)


def is_allowed(case: Case, step: Step) -> bool:
    """Whether the railway, as it now is, lets such an order be given."""
    stations, route = case.network.station, stations_passed(case, step)
    if step.service == "bus":
        return case.settings.buses.available > 0
    if step.train is None:
        turns = [end for end in (route[0], route[-1]) if end not in termini(case)]
    elif (train := case.train[step.train]).fixed:
        return False
    elif step.do in ("end", "start"):
        own = {train.calls[0].station, train.calls[-1].station}
        turns = list({train.calls[step.call or 0].station} - own)
    else:
        turns = list(filter(None, [other_terminal(case, step)]))
    turns += (b for a, b, c in zip(route, route[1:], route[2:], strict=False) if a == c)
    return all(stations[code].turn for code in turns) and objection(case, step) is None


def _aim(step: Step) -> tuple[object, ...]:
    return (step.do, step.train, step.call) if step.train else (step.route, step.service, step.time)


def _taking_units_away(situation: Situation, barred: list[Step]) -> Iterator[Step]:
    """Those that take the unit of a service that has ended there, or cannot but do so."""
    assert situation.working is not None
    done, day = situation.working.settled, situation.ordered
    ended = {(step.train, step.call) for step in done if step.do == "end"}
    formed = {
        m.forms
        for m in day
        if (
            (m.train.id, m.visits[-1].position) in ended
            if m.train
            else m.visits[0].departure < situation.start
        )
    }
    for taker in (movement for movement in day if movement.id in formed):
        first, route = taker.visits[0], tuple(visit.station for visit in taker.visits)
        if situation.case.network.station[first.station].turn:
            continue
        if taker.train:
            yield from (s for s in barred if _aim(s) == ("start", taker.train.id, first.position))
        elif alike := [step for step in barred if step.route == route and step.do == "add"]:
            yield min(alike, key=lambda step: abs((step.time or 0) - first.departure))


def with_followers(scheduler: Scheduler, steps: list[StepRow], gone: set[StepRow]) -> list[StepRow]:
    """A train that is not to start on its way sets out from its origin after all."""
    train_of, found = scheduler.index.railway.train_of, list[StepRow]()
    for item in (item for each in Decisions(scheduler).of(steps) for item in each.items):
        trains = {train_of[step.call] for step in item if step in gone and step.do == START}
        origins = {StepRow(END, scheduler.index.first_call[train]) for train in trains}
        found += item if item[0] in gone else (s for s in item if s in gone or s in origins)
    return found
