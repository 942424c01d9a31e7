"""`fleet`: no more trains run, and no more units work them, than a cut leaves."""

from collections.abc import Iterator

from turnout.model.movement import movements
from turnout.rules.breach import Breach
from turnout.rules.day import Day


def check(day: Day) -> Iterator[Breach]:
    for allowance in day.situation.allowances:
        if text := allowance.excess(movements(day.case, day.plan)):
            yield Breach(text, [], [], allowance.cut.start)
