"""A priority queue of services by time, as a binary heap of packed keys.

The array's first cell holds its length. Of two entries for one time, the lower `since` is first.
"""

from turnout.compiled import NEVER, Array, inner

_SERVICE_BITS = 19
_TIME_BITS = 22


@inner
def push(queue: Array, time: int, since: int, service: int) -> None:
    key = (min(time, NEVER) << _TIME_BITS | min(since, NEVER)) << _SERVICE_BITS | service
    queue[0] += 1
    child = queue[0]
    while child > 1 and queue[child >> 1] > key:
        queue[child] = queue[child >> 1]
        child >>= 1
    queue[child] = key


@inner
def pop(queue: Array) -> tuple[int, int]:
    """Takes the first entry, and returns its time and service."""
    top, key = queue[1], queue[queue[0]]
    queue[0] -= 1
    size, parent = queue[0], 1
    while 2 * parent <= size:
        child = 2 * parent
        child += child < size and queue[child + 1] < queue[child]
        if queue[child] >= key:
            break
        queue[parent] = queue[child]
        parent = child
    queue[parent] = key
    return top >> (_TIME_BITS + _SERVICE_BITS), top & ((1 << _SERVICE_BITS) - 1)
