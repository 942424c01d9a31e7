"""Who must hear which part of an order: a station, the drivers, or the road operator."""

from collections.abc import Callable

from turnout.model.action import Action, Instruction
from turnout.model.result import FollowUp, Wait
from turnout.words import capitalised

Subject = Action | FollowUp | Wait
Hears = Callable[[Instruction], bool]


def instructions_of(subject: Subject) -> tuple[Instruction, ...]:
    """An order that is not split by recipient goes whole, line by line, to all that it concerns."""
    if isinstance(subject, Wait):
        trains, added = ((subject.train,), None) if subject.train else ((), "train")
        return (
            Instruction(text=subject.text, stations=subject.stations, trains=trains, service=added),
        )
    if isinstance(subject, FollowUp) or subject.instructions:
        return subject.instructions
    kinds = (step.service or "train" for step in subject.steps if step.do == "add")
    service = "bus" if subject.kind == "taxi" else next(kinds, None)
    return tuple(
        Instruction(text=line, stations=subject.stations, trains=subject.trains, service=service)
        for line in (capitalised(subject.without_deadline), *subject.details)
    )


def lines_for(subject: Subject, hears: Hears) -> list[str]:
    return list(dict.fromkeys(each.text for each in instructions_of(subject) if hears(each)))


def at_station(code: str) -> Hears:
    return lambda instruction: code in instruction.stations


def driver_of(train: str) -> Hears:
    return lambda instruction: train in instruction.trains


def drivers_of_added_trains(instruction: Instruction) -> bool:
    return instruction.service in ("train", "empty")


def empty_moves(instruction: Instruction) -> bool:
    return instruction.service == "empty"


def crew_of(duty: str) -> Hears:
    return lambda instruction: instruction.duty == duty


def road_operator(instruction: Instruction) -> bool:
    return instruction.service == "bus"
