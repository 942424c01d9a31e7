"""Which departure a passenger takes, before or after their wish.

A `key` is a cost with its slot in the low bits, so that the least key is also the earliest.
"""

from numba import int64
from numba import uint64 as uint

from turnout.compiled import NONE, Record, inner
from turnout.passengers.crowd import TICK_BITS, Crowd
from turnout.passengers.labels import FAR, Labels
from turnout.passengers.runs import INDEX_BITS, INDEX_MASK, Runs
from turnout.passengers.terms import NO_WAY, SECOND, Terms

_NO_KEY = NO_WAY << INDEX_BITS


@inner
def choose(
    runs: Runs, terms: Terms, crowd: Crowd, passenger: Record, labels: Labels, goal: int
) -> tuple[int, int]:
    """Their cost, and their first run."""
    wish, origin = passenger.wish, uint(passenger.origin)
    if not labels.has_choices[uint(goal), origin]:
        _list_choices(runs, terms, labels, passenger.origin, goal)
    slot = runs.ticks[origin, uint((wish - crowd.first_wish) >> TICK_BITS)]
    while runs.slots[uint(slot)].departure < wish:
        slot += 1
    choice = labels.choices[uint(goal), uint(slot)]
    key = min(
        choice.early + (terms.early * wish << INDEX_BITS),
        choice.late - (terms.late * wish << INDEX_BITS),
    )
    return key >> INDEX_BITS, runs.slots[uint(key & INDEX_MASK)].run


@inner
def stay_aboard(
    runs: Runs, crowd: Crowd, number: int, labels: Labels, goal: int
) -> tuple[int, int]:
    """The same for a passenger who is under way, and has no choice."""
    first = runs.run_of[crowd.passengers[number].aboard]
    if first == NONE or labels.cost[first, goal] >= FAR:
        return NO_WAY, first
    so_far = crowd.spent[number] + SECOND * runs.runs[first].departure
    return so_far + labels.cost[first, goal], first


@inner
def _list_choices(runs: Runs, terms: Terms, labels: Labels, station: int, goal: int) -> None:
    first, last = runs.slot_starts[station], runs.slot_starts[station + 1] - 1
    choices, early, late = labels.choices[goal], _NO_KEY, _NO_KEY
    choices[first].early = choices[last].late = _NO_KEY
    for step in range(last - first):
        up, down = first + step, last - 1 - step
        early = choices[uint(up + 1)].early = min(early, _key(runs, labels, up, goal, -terms.early))
        late = choices[uint(down)].late = min(late, _key(runs, labels, down, goal, terms.late))
    labels.has_choices[goal, station] = True


@inner
def mend_choices(runs: Runs, terms: Terms, labels: Labels, run: Record, goal: int) -> None:
    """After the cost of this run has risen."""
    if not labels.has_choices[goal, run.origin]:
        return
    choices = labels.choices[goal]
    for slot in range(run.slot, runs.slot_starts[run.origin] - 1, -1):
        best = min(choices[uint(slot + 1)].late, _key(runs, labels, slot, goal, terms.late))
        if best == choices[uint(slot)].late:
            break
        choices[uint(slot)].late = best
    for slot in range(run.slot, runs.slot_starts[run.origin + 1] - 1):
        best = min(choices[uint(slot)].early, _key(runs, labels, slot, goal, -terms.early))
        if best == choices[uint(slot + 1)].early:
            break
        choices[uint(slot + 1)].early = best


@inner
def _key(runs: Runs, labels: Labels, slot: int, goal: int, weight: int) -> int:
    own = runs.slots[uint(slot)]
    cost = labels.cost[uint(own.run), uint(goal)]
    key = (cost + weight * own.departure) * (1 << INDEX_BITS) + slot
    return key + ((_NO_KEY - key) & -int64(cost >= FAR))
