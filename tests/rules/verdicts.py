"""What the checker says of a plan that is written by hand."""

from dataclasses import replace

import pytest

from tests import builders
from turnout.model.clock import format_time
from turnout.rules.checker import Checker

ANY_UNIT = {"unit_types": ("", "diesel", "electric")}
both_sides = pytest.mark.parametrize("over", [0, 1], ids=["at the limit", "a second over"])


def moved(time, seconds):
    return format_time(builders.at(time) + seconds)


def railway(*lines, **details):
    """A network with spare units everywhere, so that `units` stays out of other rules' tests."""
    network = builders.network(*lines, **details)
    stations = tuple(replace(station, spare_units=9) for station in network.stations)
    return replace(network, stations=stations)


def verdict(situation, *services, cancelled=()):
    return Checker(situation).check(builders.plan(*services, cancelled=cancelled))


def broken(situation, *services, cancelled=()):
    return {found.rule for found in verdict(situation, *services, cancelled=cancelled).violations}


def only(rule, when=True):
    return {rule} if when else set()
