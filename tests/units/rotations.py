"""Rotations for a test, each trip written in a line."""

from dataclasses import replace
from random import Random

from turnout.formats.files import File
from turnout.formats.rotations.made_up import made_up_rotations
from turnout.formats.rotations.table import read_rotation_file
from turnout.model.rolling_stock import with_rotations
from turnout.model.unit_work import services_by_unit

HEADER = "unit,train,from,to,start,end,due,capacity"


def rotated(case, *rows):
    """Rows of `rotations.csv`, which may leave out their last cells. "1: up down" is two."""
    whole = [
        line
        for row in rows
        for unit, colon, trains in [row.partition(": ")]
        for line in ([f"{unit},{train}" for train in trains.split()] if colon else [row])
    ]
    lines = (row + "," * (7 - row.count(",")) for row in whole)
    table = File("rotations.csv", "\n".join([HEADER, *lines]).encode())
    return with_rotations(case, read_rotation_file(table, case))


def with_random_rotations(case, seed):
    """Some units have a second for a part of their day, and some are due soon after it."""
    dice, rotations = Random(seed), []
    for own in made_up_rotations(case):
        due = own.trips[-1].end + dice.choice([0, 900, 7200]) if dice.random() < 0.3 else None
        rotations.append(replace(own, due_by=due))
        if dice.random() < 0.4:
            trips = own.trips[dice.randrange(len(own.trips)) * (dice.random() < 0.3) :]
            rotations.append(replace(own, unit=f"{own.unit}b", trips=trips, due_by=None))
    return with_rotations(case, rotations)


def works(case, plan):
    """By unit, such as "up down A>C": its trains, and the ends of any added service or move."""
    names = {
        each.id: each.train or f"{each.calls[0].station}>{each.calls[-1].station}"
        for each in plan.with_moves.services
    }
    return {
        unit: " ".join(names.get(service, service) for service in services)
        for unit, services in services_by_unit(case, plan).items()
    }
