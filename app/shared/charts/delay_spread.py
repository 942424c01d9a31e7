"""How delays spread on the diagram: where each starts, passes to another train and is stopped."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.shared.charts.runs import Frame, Turn, is_routine
from app.shared.charts.scenes import Scene
from app.shared.charts.style import Json, Theme, wrapped
from app.shared.orders import orders
from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.lines import turn_time
from turnout.model.movement import Movement


class _Pin(NamedTuple):
    time: int
    station: str
    label: str
    text: str


def knock_on(case: Case, day: Sequence[Movement]) -> Iterator[Turn]:
    """The everyday turns at which a train leaves late, as soon as a late unit is ready."""
    changed = [movement for movement in day if movement.train and not movement.as_published]
    turn = case.settings.operations.turn
    ready = {
        (m.visits[-1].station, m.visits[-1].arrival + turn_time(case, m, turn)): m for m in changed
    }
    for formed in changed:
        first = formed.visits[0]
        ending = ready.get((first.station, first.departure))
        is_late = formed.train and first.departure > formed.train.departure
        if ending and is_late and is_routine(ending, formed):
            yield ending, formed


def pins(scene: Scene, day: Sequence[Movement], frame: Frame, theme: Theme) -> list[Json]:
    """Each reported delay and, if nothing is closed, each order under its number in the list."""
    reported = []
    for delay in scene.disruption.delays:
        call, text = (
            scene.case.train[delay.train].calls[delay.position],
            delay.line(scene.case),
        )
        reported.append(_Pin(call.departure, call.station, f"+{round(delay.seconds / 60)}", text))
    ordered = [
        _Pin(*_place(scene.case, day, action), str(number), action.text)
        for number, action in enumerate(orders(scene.plan) if scene.unaided else (), 1)
        if action.steps
    ]
    traces = [
        _trace("Reported delay", reported, frame)
        | {
            "marker": {"symbol": "diamond", "size": 10, "color": theme.closed},
            "textposition": "top right",
            "textfont": {"color": theme.closed, "weight": "bold"},
        },
        _trace("Order", ordered, frame)
        | {
            "marker": {"size": 17, "color": theme.ink},
            "textfont": {"color": theme.paper, "weight": "bold", "size": 11},
        },
    ]
    return [trace for trace in traces if trace["x"]]


def _place(case: Case, day: Sequence[Movement], action: Action) -> tuple[int, str]:
    """When and where its first step takes effect; for a train that does not run, was to."""
    step = action.steps[0]
    if step.train is None or step.call is None:
        return step.time or 0, step.route[0]
    train = case.train[step.train]
    visits = (visit for movement in day if movement.train is train for visit in movement.visits)
    call = next((visit for visit in visits if visit.position == step.call), train.calls[step.call])
    return call.departure, call.station


def _trace(name: str, all_pins: list[_Pin], frame: Frame) -> Json:
    level = frame.corridor.level
    shown = [pin for pin in all_pins if pin.station in level]
    return {
        "type": "scatter",
        "mode": "markers+text",
        "name": name,
        "x": [pin.time for pin in shown],
        "y": [level[pin.station] for pin in shown],
        "text": [pin.label for pin in shown],
        "hovertext": ["<br>".join(wrapped(pin.text, 6)) for pin in shown],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
