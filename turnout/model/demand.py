"""Who wishes to travel, and when."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Demand:
    """Passengers between two stations, whose wishes to leave spread evenly over a period."""

    origin: str
    destination: str
    start: int
    end: int
    passengers: int
