"""Reads counts of passengers, in any shape that people keep them, as the demand of a case."""

from turnout.formats.demand.counts import Counts
from turnout.formats.demand.options import DemandOptions

__all__ = ["Counts", "DemandOptions"]
