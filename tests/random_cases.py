"""Small random railways in trouble, the same for the same seed.

Each feature turns up in some of the seeds, unless it is switched off:

    random_situation(7, single_track=False, traps=False)
    random_situation(7, **PLAIN | {"loops": True})
"""

import random
from dataclasses import replace
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.network import Link, Network, Section, Station, Walk
from turnout.model.settings import Settings
from turnout.model.situation import Situation
from turnout.model.timetable import Call, Train
from turnout.troubles.cancellation import Cancellation
from turnout.troubles.closure import Closure
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.no_stop import NoStop
from turnout.troubles.signal_failure import SignalFailure
from turnout.troubles.speed_limit import SpeedLimit
from turnout.troubles.stage import Stage

# How often each feature turns up.
FEATURES = {
    # The network
    "branches": 0.5,
    "loops": 0.5,
    "single_track": 0.3,
    "four_tracks": 0.3,
    "platform_limits": 0.6,
    "guessed_platforms": 0.3,
    "no_turn_stations": 0.5,
    "spare_units": 0.5,
    "walks": 0.3,
    "own_transfer_times": 0.3,
    # The timetable
    "expresses": 0.5,
    "reversals": 0.15,
    "zero_dwells": 0.3,
    "zero_second_runs": 0.15,
    "close_trains": 0.3,
    "next_trains": 0.5,
    "fixed_trains": 0.3,
    "unit_types": 0.3,
    "restricted_calls": 0.3,
    "tight_capacities": 0.5,
    "running_margin": 0.4,
    "other_weights": 0.3,
    # The disruption
    "partial_closures": 0.35,
    "station_closures": 0.15,
    "several_closures": 0.25,
    "sudden": 0.6,
    "traps": 0.25,
    "delays": 0.2,
}

PLAIN = dict.fromkeys(FEATURES, False)
"""One double-track line, with one full closure that is known in advance."""

_OPENS, _CLOSES = 6 * 3600, 8 * 3600
_LINKS = ("road", "road", "road", "walk")


def random_situation(seed, *, passengers=120, **switches):
    dice = _Dice(seed, switches)
    case = _case(dice, passengers)
    return Situation(case, _disruption(dice, case))


def random_case(seed, *, passengers=120, **switches):
    """The case of `random_situation` with the same arguments."""
    return _case(_Dice(seed, switches), passengers)


def random_trouble(seed, nature, *, passengers=120, **switches):
    """With a no-stop station, a speed limit, a failed train or one of `PARTIAL`: alone, or among
    other trouble."""
    dice = _Dice(seed, switches)
    case = _case(dice, passengers)
    usual = _disruption(dice, case)
    makers = {"no_stop": _no_stop, "speed_limit": _speed_limit, "failure": _failure}
    start = usual.closures[0].start
    first = makers.pop(nature, None) or PARTIAL[nature]
    closures = [first(dice, case, start, start + 60 * dice.randint(10, 50))]
    for make in makers.values():
        if dice.random() < 0.2:
            later = start + 60 * dice.choice([0, 10])
            closures.append(make(dice, case, later, later + 60 * dice.randint(10, 50)))
    closures += usual.closures if dice.random() < 0.25 else ()
    return Situation(case, usual.with_troubles([*closures, *usual.delays]))


def with_joins(case, seed):
    """Some trains get a second half: for the start of their way, its end, or all of it."""
    dice, trains = random.Random(seed), []
    for train in case.trains:
        if train.fixed or dice.random() > 0.3:
            trains.append(train)
            continue
        split = dice.randrange(1, len(train.calls))
        calls = dice.choice([train.calls, train.calls[: split + 1], train.calls[split - 1 :]])
        last, own = calls[-1], {call.station for call in train.calls}
        branches = sorted(set(case.network.neighbours[last.station]) - own)
        if branches and last is not train.calls[-1]:
            arrival = last.departure + case.network.section(last.station, branches[0]).run_seconds
            calls += (Call(branches[0], arrival, arrival),)
        first, *way, last = calls
        ends = (
            Call(first.station, first.departure, first.departure),
            Call(last.station, last.arrival, last.arrival),
        )
        other = replace(
            train, id=f"{train.id}b", calls=(ends[0], *way, ends[1]), next=None, joined=train.id
        )
        trains += replace(train, joined=other.id), other
    return replace(case, trains=tuple(trains))


def with_infrastructure(case, seed):
    """With what only a planner knows: loops, crossovers, sides, sidings, unit types and links."""
    dice, network = random.Random(seed), case.network
    types, single = sorted({train.unit_type for train in case.trains}), dice.choice([0, 0.5, 1])

    def sometimes(share, *values, otherwise=None):
        return dice.choice(values) if dice.random() < share else otherwise

    stations = tuple(
        replace(
            station,
            loop=sometimes(0.6, True, False),
            crossover=sometimes(0.4, True, False),
            turn_from=sometimes(0.4, *zip(network.neighbours[station.code]), otherwise=()),
            siding_units=sometimes(0.4, 0, 1, 4),
            depot_units=sometimes(0.1, 2, 9),
            guessed=station.guessed | sometimes(0.5, {"loop", "turn"}, otherwise=set()),
        )
        for station in network.stations
    )
    sections = tuple(
        replace(
            section,
            tracks=sometimes(single, 1, otherwise=section.tracks),
            unit_types=sometimes(0.2, ("emu",), ("DMU", *filter(None, types)), otherwise=()),
            guessed=frozenset({"tracks"}),
        )
        for section in network.sections
    )
    ends = {(frozenset(dice.sample(sorted(network.station), 2)), kind) for kind in _LINKS}
    ends = sorted((*sorted(pair), kind) for pair, kind in ends)
    links = tuple(Link(*each, 60 * dice.randint(1, 40)) for each in ends)
    return replace(
        case, network=replace(network, stations=stations, sections=sections, links=links)
    )


def random_restriction(dice, case, start, now):
    """Of any kind but a failure, on a case of this module's."""
    own, end = _Dice(dice.random(), {}), start + 60 * dice.randint(10, 50)
    make = dice.choice([_no_stop, _speed_limit, signal_failure, None, None, None])
    return make(own, case, start, end) if make else _closure(own, case.network, start, now)


def random_partial_trouble(dice, case, start):
    own, end = _Dice(dice.random(), {}), start + 60 * dice.randint(10, 50)
    return dice.choice(list(PARTIAL.values()))(own, case, start, end)


class _Dice(random.Random):
    def __init__(self, seed, switches):
        super().__init__(seed)
        if unknown := switches.keys() - FEATURES.keys():
            raise TypeError(f"no such features: {sorted(unknown)}")
        drawn = {name for name, share in FEATURES.items() if self.random() < share}
        self._features = {name for name in drawn if switches.get(name, True)}

    def has(self, feature, share=1.0):
        """Whether this railway has the feature, and this part of it is among the share that do."""
        return feature in self._features and self.random() < share


def _case(dice, passengers):
    settings = _settings(dice)
    routes = _routes(dice)
    network = _network(dice, routes)
    trains = _timetable(dice, network, routes, settings.operations)
    return Case(settings, network, trains, _demand(dice, network, passengers))


def _settings(dice):
    operations = {
        "headway_minutes": dice.choice([1.5, 2, 2, 3]),
        "turn_minutes": dice.choice([3, 5, 5, 8]),
        "running_margin_percent": dice.choice([5, 10]) if dice.has("running_margin") else 0,
        "lead_minutes": dice.choice([0, 5, 5]),
    }
    buses = {"available": dice.choice([0, 2, 10]), "lead_minutes": dice.choice([10, 30])}
    if dice.has("tight_capacities"):
        buses["capacity"] = 5
    weights = {}
    if dice.has("other_weights"):
        weights = {
            "max_transfer_minutes": dice.choice([15, 30]),
            "wait_weight": dice.choice([1, 1.75]),
            "transfer_minutes": dice.choice([0, 3]),
            "early_weight": dice.choice([0.333, 1]),
            "opt_out_minutes": dice.choice([20, 90]),
            "count_gains": dice.random() < 0.5,
        }
    return Settings(
        name="Random", timezone="UTC", operations=operations, buses=buses, passengers=weights
    )


def _routes(dice):
    """The stations of each line. X is the express, and V reverses on its way."""
    main = list("ABCDEFG"[: dice.randint(4, 7)])
    routes = {"M": main}
    if dice.has("expresses"):
        routes["X"] = main
    if dice.has("branches"):
        junction = dice.randrange(1, len(main) - 1)
        routes["B"] = main[: junction + 1] + ["P", "Q"][: dice.randint(1, 2)]
    if dice.has("loops"):
        leaves = dice.randrange(len(main) - 2)
        rejoins = leaves + dice.randint(1, 2)
        routes["O"] = [*main[: leaves + 1], "Y", *main[rejoins:]]
    if dice.has("reversals"):
        routes["V"] = [*main[:3], main[1], "Z"]
    return routes


def _network(dice, routes):
    codes = sorted({code for route in routes.values() for code in route})
    termini = {code for route in routes.values() for code in (route[0], route[-1])}
    pairs = sorted({tuple(sorted(pair)) for route in routes.values() for pair in pairwise(route)})
    walks = ()
    if dice.has("walks"):
        walks = (Walk(*sorted(dice.sample(codes, 2)), dice.choice([0, 120, 360])),)
    return Network(
        tuple(_station(dice, code, code in termini) for code in codes),
        tuple(_section(dice, a, b) for a, b in pairs),
        walks,
    )


def _station(dice, code, is_terminus):
    limited = dice.has("platform_limits", 0.3 if is_terminus else 0.8)
    guessed = limited and dice.has("guessed_platforms", 0.7)
    return Station(
        code,
        f"Station {code}",
        turn=not dice.has("no_turn_stations", 0.1 if is_terminus else 0.4),
        platforms=dice.choice([1, 2, 2, 2, 3]) if limited else None,
        spare_units=dice.randint(1, 2) if dice.has("spare_units", 0.4) else 0,
        min_transfer_seconds=dice.choice([0, 90]) if dice.has("own_transfer_times", 0.5) else None,
        guessed=frozenset({"platforms"} if guessed else ()),
    )


def _section(dice, a, b):
    tracks = 1 if dice.has("single_track", 0.3) else 4 if dice.has("four_tracks", 0.4) else 2
    seconds = 0 if dice.has("zero_second_runs", 0.25) else dice.randrange(120, 421, 15)
    return Section(a, b, max(0.5, round(seconds / 50, 1)), seconds, tracks)


def _timetable(dice, network, routes, operations):
    interval = 60 * dice.choice([15, 20, 30] if len(routes) <= 2 else [30, 40])
    keep_apart = not dice.has("close_trains")
    trains = []
    for line, route in routes.items():
        own = []
        for train in _line(dice, network, line, route, interval):
            while keep_apart and _crowds(network, operations.headway, train, trains + own):
                train = _later(train, 60)
            own.append(train)
        if dice.has("next_trains", 0.8):
            own = _linked(own, operations.turn if keep_apart else 0)
        trains += own
    return tuple(trains)


def _line(dice, network, line, route, interval):
    """Both directions at a regular interval."""
    fields = {
        "capacity": dice.randint(3, 12) if dice.has("tight_capacities") else None,
        "unit_type": ("emu" if line in "MO" else "dmu") if dice.has("unit_types") else "",
        "fixed": line != "M" and dice.has("fixed_trains", 0.5),
    }
    passed = {code for code in route[1:-1] if line == "X" and dice.random() < 0.7}
    for stations in route, route[::-1]:
        pattern = Train("", line, _calls(dice, network, stations, passed), **fields)
        first = _OPENS + dice.randrange(0, interval, 30)
        for number, start in enumerate(range(first, _CLOSES, interval), 1):
            yield replace(_later(pattern, start), id=f"{line}-{stations[0]}{number}")


def _calls(dice, network, stations, passed):
    calls = [Call(stations[0], 0, 0)]
    for index, (a, b) in enumerate(pairwise(stations), 1):
        seconds = network.section(a, b).run_seconds
        arrival = calls[-1].departure + (seconds * 4 // 5 if a in passed else seconds)
        if index == len(stations) - 1 or b in passed:
            calls.append(Call(b, arrival, arrival, stops=b not in passed))
            continue
        dwell = 0 if dice.has("zero_dwells", 0.6) else dice.choice([30, 60])
        if stations[index + 1] == a:
            dwell = 180
        pickup, drop_off = (not dice.has("restricted_calls", 0.2) for _ in range(2))
        calls.append(Call(b, arrival, arrival + dwell, pickup=pickup, drop_off=drop_off))
    return tuple(calls)


def _later(train, seconds):
    calls = tuple(
        replace(call, arrival=call.arrival + seconds, departure=call.departure + seconds)
        for call in train.calls
    )
    return replace(train, calls=calls)


def _crowds(network, headway, train, others):
    """Whether a train comes within a headway of another that it shares a track with."""
    return any(
        _runs_clash(network, headway, one, two)
        for other in others
        if other.departure < train.arrival + headway and train.departure < other.arrival + headway
        for one in pairwise(train.calls)
        for two in pairwise(other.calls)
    )


def _runs_clash(network, headway, one, two):
    (a, b), (c, d) = one, two
    for x, y in (a, c), (a, d), (b, c), (b, d):
        close = x.arrival < y.departure + headway and y.arrival < x.departure + headway
        if x.station == y.station and close:
            same_way = (a.station, b.station) == (c.station, d.station)
            if same_way or network.station[x.station].platforms == 1:
                return True
    if (a.station, b.station) == (c.station, d.station):
        return (a.departure < c.departure) != (b.arrival < d.arrival)
    opposing = (a.station, b.station) == (d.station, c.station)
    if opposing and network.section(a.station, b.station).tracks == 1:
        return a.departure < d.arrival + headway and c.departure < b.arrival + headway
    return False


def _linked(trains, least_turn):
    """Each unit works the first train back that is free."""
    free = sorted(trains, key=lambda train: train.departure)
    following = {}
    for train in sorted(trains, key=lambda train: train.arrival):
        for other in free:
            starts_there = other.calls[0].station == train.calls[-1].station
            if starts_there and other.departure >= train.arrival + least_turn:
                following[train.id] = other.id
                free.remove(other)
                break
    return [replace(train, next=following.get(train.id)) for train in trains]


def _demand(dice, network, passengers):
    rows = []
    while passengers > 0:
        origin, destination = dice.sample(sorted(network.station), 2)
        start = dice.randrange(_OPENS, _CLOSES, 60)
        number = min(passengers, dice.randint(1, 12))
        rows.append(Demand(origin, destination, start, start + 60 * dice.randint(0, 40), number))
        passengers -= number
    return tuple(rows)


def _disruption(dice, case):
    start = _OPENS + dice.randrange(30 * 60, 70 * 60, 30)
    now = start - dice.choice([0, 0, 0, 600]) if dice.has("sudden") else None
    starts = [start]
    if dice.has("several_closures"):
        starts += [start + 60 * dice.choice([0, 10, 25]) for _ in range(dice.randint(1, 2))]
    closures = tuple(_closure(dice, case.network, time, now) for time in starts)
    delays = _delays(dice, case, start if now is None else now) if dice.has("delays") else ()
    return Disruption.of(*closures, *delays, now=now)


def _closure(dice, network, start, now):
    end = start + 60 * dice.randint(10, 50)
    main = [code for code in network.station if code <= "G"]
    if dice.has("station_closures", 0.8):
        return Closure((dice.choice(main),), start, end)
    first = dice.randrange(len(main) - 1)
    stretch = tuple(main[first : first + dice.choice([2, 2, 3, 4])])
    if dice.has("partial_closures", 0.8):
        widest = max(network.section(a, b).tracks for a, b in pairwise(stretch))
        if widest > 1:
            return Closure(stretch, start, end, tracks=dice.randint(1, widest - 1))
    return Closure(stretch, start, end, traps=start == now and dice.has("traps"))


def _no_stop(dice, case, start, end):
    return NoStop((dice.choice(sorted(case.network.station)),), start, end)


def _speed_limit(dice, case, start, end):
    """With all tracks open, or on the one that is left."""
    main = [code for code in case.network.station if code <= "G"]
    first = dice.randrange(len(main) - 1)
    stretch = tuple(main[first : first + dice.choice([2, 2, 3])])
    spare = min(case.network.section(a, b).tracks for a, b in pairwise(stretch)) - 1
    terms = {"speed_kmh": dice.choice([10, 25, 42.5, 65]), "setup": dice.choice([0, 0, 300, 900])}
    tracks = dice.choice([0, spare])
    return (Closure if tracks else SpeedLimit)(stretch, start, end, tracks, **terms)


def signal_failure(dice, case, start, end):
    main = [code for code in case.network.station if code <= "G"]
    first = dice.randrange(len(main) - 1)
    stretch = tuple(main[first : first + dice.choice([2, 2, 3])])
    return SignalFailure(stretch, start, end, trains_per_hour=dice.choice([1, 2, 3, 7]))


def _failure(dice, case, start, end):
    """Around where a train is at the start; it may have been due to go on a little before."""
    runs = [
        (train, position, (a.station, b.station), max(a.departure - start, start - b.arrival))
        for train in case.trains
        for position, (a, b) in enumerate(pairwise(train.calls), 1)
        if a.departure <= start
    ]
    train, position, way, _ = dice.choice(sorted(runs, key=lambda run: run[3])[:4])
    return Failure(dice.choice([way, way[1:]]), start, end, train=train.id, position=position)


def _stages(dice, case, start, end):
    """All closed, then partly open, and at times under one more limit with all tracks open."""
    own = dice.choice([_platforms_out, _speed_limit, _speed_limit])(dice, case, start, end)
    platforms = (own.platforms, own.platforms_left) if own.is_station else ()
    stages = [Stage(end, own.tracks, own.speed_kmh, *platforms)]
    if not own.is_station and dice.random() < 0.4:
        stages.append(Stage(end + 600, 0, 60))
    return Closure(own.stations, start, end + 60 * dice.randint(15, 40), stages=tuple(stages))


def _platforms_out(dice, case, start, end):
    number = {dice.choice(["platforms", "platforms_left"]): dice.choice([1, 1, 2])}
    return Closure((dice.choice(sorted(case.network.station)),), start, end, tracks=0, **number)


def _one_of_the_next(dice, case, start):
    return dice.choice(
        sorted(case.trains, key=lambda train: abs(train.departure - start - 300))[:4]
    )


def _failure_at_origin(dice, case, start, end):
    train = _one_of_the_next(dice, case, start)
    return Failure((train.calls[0].station,), start, end, train=train.id, position=0)


def _cancellation(dice, case, start, _):
    train = _one_of_the_next(dice, case, start)
    stops = [p for p, call in enumerate(train.calls[1:-1], 1) if call.stops and not train.joined]
    if not stops or dice.random() < 0.4:
        return Cancellation(train.id)
    return Cancellation(train.id, **{dice.choice(["ends_at", "starts_at"]): dice.choice(stops)})


PARTIAL = {
    "stages": _stages,
    "platforms_out": _platforms_out,
    "failure_at_origin": _failure_at_origin,
    "cancellation": _cancellation,
}
"""The trouble that takes away only a part of a line, a station or a train."""


def _delays(dice, case, start):
    """One train that is late around the start; it may have been due to leave just before."""
    departures = [
        (train.id, position)
        for train in case.trains
        for position, call in enumerate(train.calls[:-1])
        if start - 300 <= call.departure < start + 1200
    ]
    return (Delay(*dice.choice(departures), 60 * dice.randint(2, 15)),) if departures else ()
