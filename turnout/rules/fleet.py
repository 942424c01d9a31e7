"""`fleet`: no more trains run, and no more units work them, than a cut leaves.

No more of a cut's trains run each way than it keeps, in whole or in part, and no more units work
them than it leaves. An extra train of its lines counts for both, and an empty move for the units.

What has left by `now` counts too. If that alone is over the cut, as when it is reported late, no
further train runs that way, and units count from when the past first fits.
"""

from collections.abc import Iterator

from turnout.model.movement import movements
from turnout.rules.breach import Breach
from turnout.rules.day import Day


def check(day: Day) -> Iterator[Breach]:
    for allowance in day.situation.allowances:
        if text := allowance.excess(movements(day.case, day.plan)):
            yield Breach(text, [], [], allowance.cut.start)
