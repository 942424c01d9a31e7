"""What breaks no rule and shows in no score, yet makes a dispatcher drop a plan."""

import numpy as np

from turnout.arrays.day import BUS, UNLIMITED, Day
from turnout.arrays.queue import pop, push
from turnout.arrays.railway import Railway
from turnout.arrays.speed_limits import slowed_run
from turnout.compiled import NONE, Array, inner, kernel
from turnout.scores.operator import LATE

PILE = 4
"""More trains than this standing at one station are a pile, even where no limit is known."""

_SECONDS_STOOD = 600


@kernel
def strain(railway: Railway, day: Day, speed_limits: Array, start: int, reopening: int) -> float:
    """In orders' worth of trouble.

    One for each train let past a guessed limit, each train too many in a pile, and each ten
    minutes that trains stand between stations, or added ones anywhere on their way.
    """
    stays = np.empty(2 * len(day.calls) + 1, np.int64)
    stays[0] = overfills = stood = 0
    for number, service in enumerate(day.services):
        if service.kind != BUS and day.calls[service.last].arrival >= start:
            overfills += service.overfills
            stood += _stood(railway, day, speed_limits, number)
            _note_stays(railway, day, number, reopening, stays)
    standing = np.zeros(len(railway.stations), np.int32)
    most = np.zeros_like(standing)
    piled = 0
    while stays[0] > 0:
        event = pop(stays)[1]
        station = event >> 1
        standing[station] += 1 if event & 1 else -1
        if standing[station] > most[station]:
            most[station] += 1
            piled += most[station] > PILE
    return overfills + piled + stood / _SECONDS_STOOD


@inner
def _stood(railway: Railway, day: Day, speed_limits: Array, number: int) -> int:
    service, calls, stood = day.services[number], day.calls, 0
    for call in range(service.first, service.last):
        usual, own = railway.tracks[calls[call].track].run, calls[call].published
        if own != NONE and calls[call + 1].published == own + 1:
            usual = (
                railway.published.calls[own + 1].arrival - railway.published.calls[own].departure
            )
        usual = slowed_run(speed_limits, calls[call].track, calls[call].departure, usual)
        lost = calls[call + 1].arrival - calls[call].departure - usual
        stood += lost if lost > LATE else 0
        dwell = calls[call].departure - calls[call].arrival
        stood += dwell if service.train == NONE and dwell > LATE else 0
    return stood


@inner
def _note_stays(railway: Railway, day: Day, number: int, reopening: int, stays: Array) -> None:
    """Queues the start and end of each hold, and of a turn, at a station with no known limit."""
    service = day.services[number]
    for row in range(service.first + 1, service.last + 1):
        call = day.calls[row]
        leaves, usual = call.departure, 0
        if call.published != NONE:
            due = railway.published.calls[call.published]
            usual = due.departure - due.arrival
        if row == service.last and service.forms != NONE:
            leaves = day.calls[day.services[service.forms].first].departure
        elif row == service.last and service.train != NONE:
            is_cut = call.published != railway.published.services[service.train].last
            leaves = reopening if is_cut and not service.fails else leaves
        if (
            leaves - call.arrival > usual + LATE
            and railway.stations[call.station].platforms == UNLIMITED
        ):
            push(stays, call.arrival, 1, 2 * call.station + 1)
            push(stays, leaves, 0, 2 * call.station)
