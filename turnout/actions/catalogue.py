"""Every kind of action.

These each count as one order: a turn with the train that its unit forms; a standing order at one
station, if no train of its lines runs on in between; a bus shuttle, both ways; all taxis; all
trains that wait for their buses; the sequence through a single line; and the trains that are left
out where a line is thinned. Other orders count once for each train or stop. Two joined trains get
one order.
"""

from turnout.actions.action_type import ActionType
from turnout.actions.added_trains import EmptyMove, ExtraTrain
from turnout.actions.bus import BusShuttle
from turnout.actions.cancel import CancelTrain, ThinOut
from turnout.actions.divert import DivertTrain
from turnout.actions.hold import REORDER, HoldTrain
from turnout.actions.hold_for_bus import HoldForBus
from turnout.actions.retime import RetimeTrain
from turnout.actions.sequence import SingleLineOrder
from turnout.actions.shorten import RunShort
from turnout.actions.start import StartOnTheWay
from turnout.actions.stops import AddStop, SkipStop
from turnout.actions.taxi import Taxis
from turnout.actions.turn import Turn
from turnout.actions.withdraw import WITHDRAW
from turnout.model.action import ActionKind

TYPES: tuple[ActionType, ...] = (
    Turn(),
    DivertTrain(),
    StartOnTheWay(),
    CancelTrain(),
    ThinOut(),
    SkipStop(),
    AddStop(),
    HoldTrain(),
    HoldForBus(),
    SingleLineOrder(),
    REORDER,
    WITHDRAW,
    RetimeTrain(),
    RunShort(),
    ExtraTrain(),
    EmptyMove(),
    BusShuttle(),
    Taxis(),
)
"""In the order of a plan's summary. A type that claims some steps of another comes after it."""
TYPE_OF: dict[ActionKind, ActionType] = {
    kind: next(each for each in TYPES if each.kind == kind) for kind in (t.kind for t in TYPES)
}
"""Where two share a kind, the more general one."""
