"""The passengers of one assignment, as kernels take them."""

from typing import NamedTuple

import numpy as np

from turnout.compiled import Array, record

TICK_BITS = 6
"""Departures are looked up in ticks of 64 seconds."""

PASSENGER = record(
    wish=np.int32,
    origin=np.int32,
    goal=np.int32,
    aboard=np.int32,  # the published run that they are tied to at `now`, or NONE
    first_leg=np.int32,  # their published journey is `legs[first_leg:end_leg]`
    end_leg=np.int32,
    first_run=np.int32,  # the published run that it starts with, if it has one leg; else NONE
    stranding=np.int32,  # the part of `opt_out` that is for being left for the night, or 0
    baseline=np.int64,  # what the published day costs them
    opt_out=np.int64,
)

# Passengers with one goal share their labels. Those under way are patient: no wait is too long.
GOAL = record(station=np.int32, patient=np.bool_)

# A ride in one service, from the first run to the last, each known by the call that it leaves.
LEG = record(first=np.int32, last=np.int32)


class Crowd(NamedTuple):
    passengers: Array
    """In the order in which they choose."""
    spent: Array
    """For those under way: their cost so far, less SECOND times their run's departure."""
    legs: Array
    goals: Array
    batch_ends: Array
    """Where each batch of goals ends, if not all fit in memory. Passengers come batch by batch."""
    room: Array
    """By call of the day: the places that others leave, or NONE for a run that is left out.

    It is empty for a crowd that has the trains to itself.
    """
    carrying: Array
    """By published call: whether anyone is tied to its run."""
    now: int
    """Nobody can board before this."""
    first_departure: int
    last_departure: int
    """Runs outside these are left out."""
    first_wish: int
    last_wish: int
    scale: int
    """Each passenger stands for this many. At 0, trains have room for all."""
