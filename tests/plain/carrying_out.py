"""What comes of carrying out a sheet, held against the plan's timetable.

The sheet alone must give every service, with its way and its stops. A train then leaves when the
sheet says. If it says nothing, the train leaves when it is due and has its usual unit, or as soon
after that as the track ahead is free.
"""

from collections import Counter, defaultdict
from itertools import accumulate, pairwise

from tests.plain.sheet import read
from turnout.model.clock import format_time
from turnout.model.lines import turn_time
from turnout.model.movement import ends_as_published, movements

SLACK = 120
"""So long a train may stand for no reason that anybody is told."""


def assert_gives_the_timetable(situation, plan, lines):
    sheet = read(situation, lines)
    day = [each for each in movements(situation.case, plan) if each.kind != "bus"]
    _assert_same_services(situation, sheet, day)
    _assert_same_times(situation, sheet, day, _units_ready(situation, sheet, day))


def _who(movement):
    first = movement.visits[0]
    return (
        movement.train.id
        if movement.train
        else (movement.kind, first.departure // 60, first.station)
    )


def _assert_same_services(situation, sheet, day):
    now, planned = situation.now or 0, defaultdict(list)
    for movement in day:
        planned[movement.train and movement.train.id].append(movement)
    for train in situation.case.trains:
        own = sorted(planned[train.id], key=lambda each: each.visits[0].position or 0)
        ordered = list(_parts(situation, sheet, train))
        assert [[code for code, _ in part] for part in ordered] == [
            [visit.station for visit in each.visits] for each in own
        ], train.id
        for part, movement in zip(ordered, own, strict=True):
            for (_, stops), visit in zip(part, movement.visits, strict=True):
                assert visit.stops == stops or visit.departure < now, (train.id, visit)
    left = list(planned[None])
    for added in sheet.added:
        alike = [
            each
            for each in left
            if (each.kind, tuple(v.station for v in each.visits)) == (added.kind, added.route)
            and each.visits[0].departure // 60 in added.times
        ]
        assert alike, added
        left.remove(movement := alike[0])
        sheet.units.setdefault((movement.id, added.route[0]), added.unit)
        sheet.leaves[movement.id, added.route[0]].append(added.times)
        for visit in movement.visits[1:-1]:
            stops = sheet.stops.get((_who(movement), visit.station), added.kind == "train")
            assert visit.stops == stops, (added, visit)
    assert left == []


def _parts(situation, sheet, train):
    """Each stretch that the train runs, as its stations and whether it stops there."""
    failed = {f.position for f in situation.disruption.failures if f.train == train.id}
    part, position, last = [], 0, len(train.calls) - 1
    for (name, joins), stops in sheet.heads.items():
        if name == train.id:
            part, position = _off_its_way(sheet, train, stops), joins
    while position <= last:
        call, here = train.calls[position], (train.id, position)
        if part:
            ends = here in sheet.ends or position == last or position in failed
            part.append((call.station, sheet.stops.get(here, call.stops or ends)))
            if ends:
                yield part
                part = []
        if not part and (
            here in sheet.starts or (not position and here not in sheet.cancelled_runs)
        ):
            part = [(call.station, sheet.stops.get(here, True))]
        assert not (part and here in sheet.cancelled_runs), here
        if part and here in sheet.tails:
            between, terminal = sheet.tails[here]
            yield part + _off_its_way(sheet, train, between | {terminal: True})
            return
        starts_again = any(name == train.id and n > position for name, n in sheet.starts)
        is_over = train.arrival < (situation.now or 0)
        if not (part or starts_again or position == last or is_over):
            assert here in sheet.cancelled_runs, f"Nobody is told that {here} does not run"
        between, position = sheet.detours.get(here, ({}, position + 1))
        part += between.items() if part else ()


def _off_its_way(sheet, train, stops):
    return [(code, sheet.stops.get((train.id, code), own)) for code, own in stops.items()]


def _units_ready(situation, sheet, day):
    """By service, when its unit is. No unit is used twice, nor one that was to stay."""
    case, now = situation.case, situation.now or 0
    arriving, ready = defaultdict(list), {}
    for each in day:
        if not each.fails:
            arriving[each.visits[-1].station, each.unit_type].append(each)
    before = {train.next: train.id for train in case.trains if train.next}

    def ready_at(bringer):
        last, turn = bringer.visits[-1], case.settings.operations.turn
        held = situation.units_held.get((bringer.train and bringer.train.id, last.position), 0)
        return max(last.arrival + turn_time(case, bringer, turn), held)

    def take(movement, units):
        unit = min(units, key=ready_at)
        assert (_who(unit), unit.visits[-1].station) not in sheet.staying, unit.id
        arriving[unit.visits[-1].station, unit.unit_type].remove(unit)
        ready[movement.id] = ready_at(unit)

    starting, others, spares = sorted(day, key=lambda each: each.visits[0].departure), [], Counter()
    named = {m.id: _named_unit(sheet, m) for m in starting}
    for movement in sorted(starting, key=lambda each: named[each.id] is None):
        first, unit = movement.visits[0], named[movement.id]
        there = arriving[first.station, movement.unit_type]
        is_linked = first.position == 0 and movement.train.id in before
        if isinstance(unit, list):
            take(movement, [each for each in there if _who(each) in unit])
        elif unit == "a spare unit":
            spares[first.station] += 1
            assert spares[first.station] <= case.network.station[first.station].spare_units
        elif unit is None and is_linked:
            own = [
                m for m in there if _who(m) == before[movement.train.id] and ends_as_published(m)
            ]
            if own and ready_at(own[0]) <= first.departure:
                take(movement, own)
            else:
                is_excused = not now <= first.departure <= situation.until
                assert is_excused, f"{movement.id} leaves with a unit that nobody is told of"
        elif unit != "a unit that must be found":
            others.append(movement)
    kept = {
        place: sorted(ready_at(m) for m in units if (_who(m), place[0]) not in sheet.staying)
        for place, units in arriving.items()
    }
    ready |= _first_come(situation, others, defaultdict(list, kept))
    assert all(ready.get(each.id, 0) <= each.visits[0].departure for each in day)
    return ready


def _first_come(situation, starting, pool):
    """Those that take any unit: one that has stood there since the morning, or the next to come."""
    stock, ready = _stock(situation.case), {}
    for movement in sorted(starting, key=lambda each: each.visits[0].departure):
        first = movement.visits[0]
        place = first.station, movement.unit_type
        stock[place] -= 1
        if stock[place] < 0 and pool[place] and pool[place][0] <= first.departure:
            ready[movement.id] = pool[place].pop(0)
        else:
            is_excused = not (situation.now or 0) <= first.departure <= situation.until
            assert stock[place] >= 0 or is_excused, f"{movement.id} has no unit"
    return ready


def _named_unit(sheet, movement):
    station = movement.visits[0].station
    return sheet.units.get((movement.id, station)) or sheet.units.get((_who(movement), station))


def _stock(case):
    """The units that the published day begins with: in a pool, or each on its own trains."""
    operations, named = case.settings.operations, {train.next for train in case.trains}
    pooled, unlinked = defaultdict(list), defaultdict(list)
    for train in case.trains:
        origin, end = ((train.calls[n].station, train.unit_type) for n in (0, -1))
        gap = case.train[train.next].departure - train.arrival if train.next else operations.layover
        pooled[origin].append((train.departure, 1))
        pooled[end].append((train.arrival + min(operations.layover, gap), -1))
        unlinked[origin].append((train.departure, train.id not in named))
        unlinked[end].append((train.arrival + operations.turn, -(not train.next)))
    return Counter(
        {
            place: max(
                max(0, *accumulate(n for _, n in sorted(own[place]))) for own in (pooled, unlinked)
            )
            for place in pooled
        }
    )


def _assert_same_times(situation, sheet, day, units_ready):
    runs = defaultdict(list)
    for movement in day:
        for here, there in pairwise(movement.visits):
            runs[here.station, there.station].append((here.departure, there.arrival))
    for movement in day:
        for index, (visit, onward) in enumerate(pairwise(movement.visits)):
            where = visit.station if visit.position is None else visit.position
            said = sheet.leaves[_who(movement), where]
            if not movement.train:
                said = said + sheet.leaves[movement.id, where]
            what = f"{movement.id} leaves {visit.station} at {format_time(visit.departure)}"
            if sum(each.station == where for each in movement.visits[:-1]) <= 1:
                assert all(visit.departure // 60 in minutes for minutes in said), (what, said)
            if said or visit.departure < (situation.now or 0):
                continue
            due, dwell = _due(situation, sheet, movement, visit)
            assert visit.departure >= due, f"{what}, early, and nobody is told"
            came = visit.arrival + dwell if index else units_ready.get(movement.id, 0)
            ready = max(due, came, situation.now or 0)
            free = _seconds_free(situation.case, runs, (visit, onward), ready)
            assert free <= SLACK, f"{what}, after a hold of {free} s that nobody is told of"


def _due(situation, sheet, movement, visit):
    """When it may leave, and how long it stands."""
    train, position = movement.train, visit.position
    if position is None:
        return 0, situation.case.settings.operations.dwell_seconds
    shifts = [
        sheet.shifts[key] for n in range(position + 1) if (key := (train.id, n)) in sheet.shifts
    ]
    call = train.calls[position]
    late = [
        d.seconds
        for d in situation.disruption.delays
        if (d.train, d.position) == (train.id, position)
    ]
    due = call.departure + max([sum(shifts[-1:]), *late])
    return due, call.departure - call.arrival


def _seconds_free(case, runs, run, ready):
    (here, there), headway = run, case.settings.operations.headway
    taken = [(start, start + headway) for start, _ in runs[here.station, there.station]]
    if case.network.section(here.station, there.station).tracks == 1:
        taken += [(start, end + headway) for start, end in runs[there.station, here.station]]
    free = set(range(ready, here.departure))
    for start, end in taken if len(free) > SLACK else ():
        free -= set(range(start, end))
    return len(free)
