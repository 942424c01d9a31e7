"""Stations that trains cannot stop at. A train keeps its path through one, with its doors shut."""

from turnout.arrays.day import EMPTY, TRAIN
from turnout.compiled import NONE, Record, inner
from turnout.schedule.layout import Layout
from turnout.schedule.situation_arrays import SituationArrays


@inner
def turns_at(arrays: SituationArrays, layout: Layout, service: Record, call: int) -> bool:
    """Whether the plan ends or reverses a train with passengers there, which takes a stop."""
    calls, timing = layout.day.calls, layout.timing
    if service.kind == EMPTY:
        return False
    if call < service.last:
        is_new = timing[call - 1].slot == NONE or timing[call].slot == NONE
        return is_new and calls[call - 1].station == calls[call + 1].station
    is_cut = calls[call].published != arrays.railway.published.services[service.train].last
    return not service.fails and (service.train == NONE or is_cut)


@inner
def shut_doors(arrays: SituationArrays, layout: Layout) -> None:
    """Takes the stops out of a timed day. A train that fails there still sets its people down."""
    for restriction in arrays.restrictions:
        if restriction.no_stop == NONE:
            continue
        for service in layout.day.services:
            for call in layout.day.calls[service.first : service.last + 1 - service.fails]:
                if call.station == restriction.no_stop and service.kind == TRAIN:
                    call.stops &= not restriction.start <= call.arrival < restriction.end
