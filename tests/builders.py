"""Railways, disruptions and plans, each written in a few lines.

    railway = case(
        network("A-B-C", B={"platforms": 2}),
        train("up", "A 07:00, B 07:10-07:11, C 07:21"),
        train("express", "A 07:30, (B) 07:39, C 07:48"),
        operations={"turn_minutes": 4},
    )
    blocked = situation(railway, closure("B-C", "07:05", "07:30"), now="07:05")
    turned = plan(service("up", "A 07:00, B 07:10"), bus("B 07:40, C 08:00"))

A call is a station with one time, or with its arrival and departure. Brackets mean that it passes.
Any time may be `HH:MM`, `HH:MM:SS` or seconds.
"""

from itertools import pairwise
from pathlib import Path

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.case import Case
from turnout.model.clock import parse_time, to_seconds
from turnout.model.demand import Demand
from turnout.model.network import Network, Section, Station, Walk
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.model.settings import Settings
from turnout.model.situation import Observation, Situation
from turnout.model.timetable import Call, Train
from turnout.troubles.closure import Closure
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.no_stop import NoStop
from turnout.troubles.speed_limit import SpeedLimit

EXAMPLES = Path(__file__).parent.parent / "examples"


def example(name, disruption=None):
    """A situation from `examples/`: `example("tiny", "b-c")`, or its undisturbed day."""
    case = read_case(EXAMPLES / name)
    if disruption is None:
        return Situation(case, Disruption())
    path = EXAMPLES / name / "disruptions" / f"{disruption}.json"
    return Situation(case, read_disruption(path, case))


def at(time):
    return parse_time(time) if isinstance(time, str) else time


def network(*lines, minutes=10, km=10, tracks=2, sections=None, walks=None, **stations):
    """Lines such as "A-B-C", whose sections are all alike.

    What differs is given by name: `B={"turn": False}`, `sections={"A-B": {"tracks": 1}}`.
    `walks={"A-C": 300}` is in seconds.
    """
    routes = [line.split("-") for line in lines]
    codes = dict.fromkeys(code for route in routes for code in route)
    pairs = {frozenset(pair): pair for route in routes for pair in pairwise(route)}
    usual = {"km": km, "run_seconds": to_seconds(minutes), "tracks": tracks}
    special = {frozenset(ends.split("-")): fields for ends, fields in (sections or {}).items()}
    assert stations.keys() <= codes.keys() and special.keys() <= pairs.keys()
    return Network(
        tuple(
            Station(code, **{"name": f"Station {code}"} | stations.get(code, {})) for code in codes
        ),
        tuple(Section(*pair, **usual | special.get(ends, {})) for ends, pair in pairs.items()),
        tuple(Walk(*ends.split("-"), seconds) for ends, seconds in (walks or {}).items()),
    )


def calls(text):
    """The calls of "A 07:00, (B) 07:09, C 07:20-07:21, D 07:31"."""
    found = []
    for part in text.split(","):
        station, times = part.split()
        arrival, _, departure = times.partition("-")
        stops = not station.startswith("(")
        found.append(Call(station.strip("()"), at(arrival), at(departure or arrival), stops))
    return tuple(found)


def train(id, text, line="L", **fields):
    return Train(id, line, calls(text), **fields)


def passengers(number, journey, start, end=None):
    """`passengers(10, "A-C", "07:00")` all wish to leave at that time."""
    return Demand(*journey.split("-"), at(start), at(start if end is None else end), number)


def case(network, *trains, demand=(), **tables):
    """Settings go by table: `operations={"headway_minutes": 3}`."""
    settings = Settings(**{"name": "Test", "timezone": "Europe/Zurich"} | tables)
    return Case(settings, network, trains, tuple(demand))


def closure(stretch, start, end, **fields):
    """Of a stretch with all its stations, "B-C-D", or of one station."""
    return Closure(tuple(stretch.split("-")), at(start), at(end), **fields)


def no_stop(station, start, end):
    return NoStop((station,), at(start), at(end))


def speed_limit(stretch, kmh, start, end, **fields):
    """With `tracks`, on those that a closure of so many leaves."""
    kind = Closure if "tracks" in fields else SpeedLimit
    return kind(tuple(stretch.split("-")), at(start), at(end), speed_kmh=kmh, **fields)


def failure(train, place, start, end):
    """Of a `Train`: in a station, "B", or on its way between two, "B-C"."""
    position = [call.station for call in train.calls].index(place.split("-")[-1])
    return Failure(tuple(place.split("-")), at(start), at(end), train=train.id, position=position)


def delay(train, position, minutes):
    return Delay(train, position, to_seconds(minutes))


def fleet_cut(line, start, end, keep=None, units=None):
    return FleetCut((line,), at(start), at(end), keep, units)


def seen(train, position, arrival=None, departure=None):
    return Observation(train, position, at(arrival), at(departure))


def situation(case, *events, now=None, until=None):
    """Events are troubles and observations, in any order."""
    observed = tuple(event for event in events if isinstance(event, Observation))
    return Situation(case, Disruption.of(*events, now=at(now), until=at(until)), observed)


def service(train, text, **fields):
    """A published train, or a part of it. Its id is "train/first station" unless given."""
    made = calls(text)
    return _service(made, **{"id": f"{train}/{made[0].station}", "train": train} | fields)


def shifted(train, seconds, position=0, **fields):
    """A whole `Train`, so much later from its departure at that position on."""
    made = [
        Call(
            call.station,
            call.arrival + seconds * (index > position),
            call.departure + seconds * (index >= position),
            call.stops,
        )
        for index, call in enumerate(train.calls)
    ]
    return _service(made, **{"id": f"{train.id}/{made[0].station}", "train": train.id} | fields)


def extra(text, **fields):
    return _added("train", text, fields)


def empty(text, **fields):
    return _added("empty", text, fields)


def bus(text, **fields):
    return _added("bus", text, fields)


def plan(*services, cancelled=()):
    return Plan(services=services, cancelled=cancelled)


def _added(kind, text, fields):
    return _service(calls(text), **{"id": f"{kind} {text}", "kind": kind} | fields)


def _service(made, **fields):
    last = len(made) - 1
    service_calls = tuple(
        ServiceCall(
            station=call.station,
            arrival=call.arrival if index > 0 else None,
            departure=call.departure if index < last or index == 0 else None,
            stops=call.stops,
        )
        for index, call in enumerate(made)
    )
    return Service(calls=service_calls, **fields)
