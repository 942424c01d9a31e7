"""Which unit forms a service: the one that it is given, else any at hand."""

from turnout.arrays.day import BUS
from turnout.compiled import NONE, inner
from turnout.schedule.cuts import needs_unit
from turnout.schedule.layout import Layout, unit_ready
from turnout.schedule.platforms import (
    is_limited,
    is_parked,
    is_watched,
    may_occupy,
    occupy,
    starts_beside,
    vacate,
)
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import DONE, Traffic, wait


@inner
def may_start(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> int:
    own, progress = layout.day.services[service], traffic.progress[service]
    station = layout.day.calls[own.first].station
    find_unit(arrays, layout, traffic, service)
    starts_too = starts_beside(layout, traffic, service)
    for cut in range(len(arrays.cuts.rows)):
        left = traffic.cut_units[cut, station, own.unit_type] + traffic.unplaced[cut]
        if left <= starts_too and needs_unit(arrays.cuts, cut, own, time):
            return wait(traffic, service, station, NONE)
    if own.takes != NONE:
        is_ready = traffic.progress[own.takes].phase == DONE
        return time if is_ready else wait(traffic, service, station, own.takes)
    if progress.unit != NONE:
        return time
    at_hand = max(0, _in_stock(arrays, traffic, station, own.unit_type, time))
    at_hand += traffic.stations[station].spare_units
    if starts_too and traffic.progress[progress.beside].unit == NONE:
        other = layout.day.services[progress.beside].unit_type
        at_hand -= other == own.unit_type or _in_stock(arrays, traffic, station, other, time) <= 0
    if at_hand <= 0 and not _borrows(arrays, layout, traffic, service):
        return wait(traffic, service, station, NONE)
    return may_occupy(arrays, layout, traffic, service, own.first, time)


@inner
def find_unit(arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int) -> None:
    """Notes the service whose unit it is given, or else would take from a platform."""
    own, progress = layout.day.services[service], traffic.progress[service]
    progress.unit = own.takes
    if own.takes == NONE:
        station = layout.day.calls[own.first].station
        taken = NONE if progress.beside == NONE else traffic.progress[progress.beside].unit
        progress.unit = _parked_unit(layout, traffic, station, own.unit_type, taken)


@inner
def take_unit(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> None:
    services, unit = layout.day.services, traffic.progress[service].unit
    own = services[service]
    station = layout.day.calls[own.first].station
    for cut in range(len(arrays.cuts.rows)):
        if not needs_unit(arrays.cuts, cut, own, time):
            continue
        if traffic.cut_units[cut, station, own.unit_type] > 0:
            traffic.cut_units[cut, station, own.unit_type] -= 1
        else:
            traffic.unplaced[cut] -= 1
    if unit != NONE:
        if is_parked(arrays, layout, unit, services[unit].last):
            vacate(arrays, layout, traffic, services[unit].last, time)
        traffic.units[station, own.unit_type] += own.detaches
        return
    occupy(arrays, layout, traffic, own.first)
    vacate(arrays, layout, traffic, own.first, time)
    # What has happened, happened with the stock: its unit may be ready in this very second.
    is_past = layout.timing[own.first].due_departure < layout.begin
    stock = _in_stock(arrays, traffic, station, own.unit_type, time)
    if stock <= 0 and traffic.stations[station].spare_units > 0 and not is_past:
        traffic.stations[station].spare_units -= 1
    elif stock > 0 or is_past:
        traffic.units[station, own.unit_type] -= 1
    traffic.units[station, own.unit_type] += own.detaches


@inner
def release_unit(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> None:
    """The unit is ready again. It joins the stock unless it is promised or holds a track.

    It gives that track up if there is a place in the sidings.
    """
    own = layout.day.services[service]
    station = layout.day.calls[own.last].station
    for cut in range(len(arrays.cuts.rows)):
        departure = layout.day.calls[own.first].departure
        traffic.cut_units[cut, station, own.unit_type] += needs_unit(
            arrays.cuts, cut, own, departure
        )
    holds_track = is_watched(arrays, station) and is_parked(arrays, layout, service, own.last)
    has_room = traffic.stations[station].sidings > 0 or not is_limited(arrays, station)
    if own.forms == NONE and holds_track and has_room:
        traffic.stations[station].sidings -= 1
        vacate(arrays, layout, traffic, own.last, time)
        holds_track = False
    if own.forms == NONE and not holds_track:
        traffic.units[station, own.unit_type] += 1


@inner
def _in_stock(
    arrays: SituationArrays, traffic: Traffic, station: int, unit_type: int, time: int
) -> int:
    """Less any that has failed there. Below 0, that one has yet to come in."""
    units: int = traffic.units[station, unit_type] + 0
    for lost in arrays.lost_units:
        units -= lost.station == station and lost.unit_type == unit_type and lost.time <= time
    return units


@inner
def _parked_unit(layout: Layout, traffic: Traffic, station: int, unit_type: int, but: int) -> int:
    """The service whose unit has stood ready and unclaimed at a platform for longest."""
    found, call = NONE, traffic.stations[station].present
    while call != NONE:
        service = traffic.links[call].service
        other = layout.day.services[service]
        is_free = traffic.progress[service].phase == DONE and other.forms == NONE
        if is_free and other.unit_type == unit_type and service != but:
            found = service
        call = traffic.links[call].next_present
    return found


@inner
def _borrows(arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int) -> bool:
    """After the window, a train waits only for a unit that is late. Any other is a shortfall."""
    calls, own = layout.day.calls, layout.day.services[service]
    due = layout.timing[own.first].due_departure
    if traffic.hints[own.first].borrows:
        return True
    if due <= arrays.rules.until:
        return False
    for number, other in enumerate(layout.day.services):
        if (
            traffic.progress[number].phase != DONE
            and number != service
            and other.kind != BUS
            and other.forms == NONE
            and not other.fails
            and other.unit_type == own.unit_type
            and calls[other.last].station == calls[own.first].station
            and unit_ready(layout, other, layout.timing[other.last].due_arrival) <= due
        ):
            return False
    return True
