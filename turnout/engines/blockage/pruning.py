"""Makes each action of a recommended plan earn its place."""

from collections.abc import Callable, Iterator

import numpy as np

from turnout.arrays.day import BUS, runs_of
from turnout.compiled import NONE
from turnout.engines.blockage.locking import keeps_locks
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.trials import Trial, Trials
from turnout.pareto.merits import Merits
from turnout.schedule.layout import sorted_orders
from turnout.schedule.orders import ADD, END, HOLD, START, Order, as_array, from_array

_Measure = Callable[[Merits], float]


def prune(trials: Trials, trial: Trial, aim: _Measure, miss: _Measure, suffix: str) -> Trial:
    """Leaves out every action, hold and bus trip that the plan is no worse without."""
    name = trial.id + suffix
    while True:
        for rest in map(as_array, _simpler(trials, trial)):
            simpler = keeps_locks(trials.scene, rest) and trials.run(name, trial.draft, rest)
            if (
                simpler
                and miss(simpler.merits) <= miss(trial.merits)
                and aim(simpler.merits) <= aim(trial.merits)
                and _all_apply(trials, simpler)
            ):
                trial = simpler
                break
        else:
            return trial


def _simpler(trials: Trials, trial: Trial) -> Iterator[list[Order]]:
    orders = from_array(trial.orders)
    decisions = trials.decisions(trial.orders, trials.outcome(trial).tally)
    for decision in decisions:
        if decision.kind == "withdraw":
            yield from_array(
                sorted_orders(
                    as_array(orders + decision.orders), trials.scene.scheduler.routes.table
                )
            )
        else:
            yield _without(orders, decision.orders, trials.scene)
    for decision in decisions:
        for item in (
            decision.items if len(decision.items) > 1 and decision.kind != "withdraw" else ()
        ):
            if item[0].do == HOLD or item[0].service == BUS:
                yield _without(orders, item, trials.scene)


def _all_apply(trials: Trials, trial: Trial) -> bool:
    """An order that is no longer withdrawn can keep a train from where a new one awaits it."""
    day, orders = trials.outcome(trial).day, trial.orders
    made = day.calls["published"][np.append(runs_of(day), day.services["last"])]
    origins = trials.scene.index.railway.published.services["first"]
    applies = np.isin(orders["call"], made) | (orders["do"] == ADD)
    applies |= (orders["do"] == END) & np.isin(orders["call"], origins)
    return not trials.scene.standing.new(from_array(orders[~applies]))


def _without(orders: list[Order], part: list[Order], scene: Scene) -> list[Order]:
    """A train that no longer ends short has no need to start again."""
    rest = orders.copy()
    for order in part:
        rest.remove(order)
    ends = {order.call for order in rest if order.do == END}
    kept, ended, train_of = [], None, scene.train_of
    failed = {train_of[call] for call in scene.scheduler.ground.failures["call"].tolist()}
    for order in rest:
        if order.do != START or train_of[order.call] in (ended, *failed):
            kept.append(order if order.unit in ends else order._replace(unit=NONE))
        if order.do in (END, START):
            ended = train_of[order.call] if order.do == END else None
    return kept
