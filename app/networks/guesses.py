"""What is still a guess in a case, for a planner to confirm."""

from dataclasses import dataclass

from turnout.model.case import Case


@dataclass(frozen=True)
class Guesses:
    """How many of each have a value that nobody has confirmed."""

    stations: int
    sections: int
    lines: int
    trains: int
    settings: int


def guesses(case: Case) -> Guesses:
    return Guesses(
        stations=sum(bool(station.guessed) for station in case.network.stations),
        sections=sum(bool(section.guessed) for section in case.network.sections),
        lines=len({train.line for train in case.trains if "unit_type" in train.guessed}),
        trains=sum(bool(train.guessed - {"unit_type"}) for train in case.trains),
        settings=sum(not name.startswith("demand") for name in case.settings.guessed),
    )
