"""A search's plans, compressed together. They are much alike, so that saves most of their room."""

import lzma
from collections.abc import Mapping
from functools import lru_cache

_PRESET = 3
"""Its window of 4 MB spans many plans. Preset 6 takes eight times as long, to save a sixth."""
_BUNDLES_KEPT = 4


def pack(plans: Mapping[str, bytes]) -> bytes:
    """From each plan's JSON, which is one line, by its id."""
    lines = (b"%s %s" % (plan_id.encode(), plan) for plan_id, plan in plans.items())
    return lzma.compress(b"\n".join(lines), preset=_PRESET)


@lru_cache(_BUNDLES_KEPT)
def unpack(packed: bytes) -> Mapping[str, bytes]:
    lines = (line.partition(b" ") for line in lzma.decompress(packed).split(b"\n"))
    return {plan_id.decode(): plan for plan_id, _, plan in lines if plan}
