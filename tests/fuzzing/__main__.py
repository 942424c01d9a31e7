"""Feeds our readers spoilt files, and lists each fault once, with the seed that repeats it.

It runs in the server's sandbox, so a file that exhausts memory, hangs or aborts its reader is a
fault too.
"""

import argparse
import sys
from collections import Counter

from app.shared.sandbox.running import Sandbox
from tests.fuzzing.runs import Outcome, run
from tests.fuzzing.targets import TARGETS
from turnout.errors import InputError

_AT_ONCE = 100
_SANDBOX = Sandbox(1, "read_mb", "message_seconds")


def outcomes(name, seeds):
    """Each seed is announced before it is tried, so that one that ends its process is known."""
    found, begun = [], []
    while seeds:
        try:
            found += _SANDBOX.run(None, run, name, seeds[:_AT_ONCE], on_step=begun.append)
            seeds = seeds[_AT_ONCE:]
        except InputError as error:
            last = int(begun[-1])
            found += outcomes(name, range(seeds.start, last))
            found.append(Outcome(last, "failed", str(error)))
            seeds = range(last + 1, seeds.stop)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--runs", type=int, default=1000, help="for each target")
    asked, has_faults = parser.parse_args(), False
    for name in asked.targets or TARGETS:
        found = outcomes(name, range(asked.first, asked.first + asked.runs))
        counts = sorted(Counter(each.end for each in found).items())
        print(f"{name}: {', '.join(f'{number} {end}' for end, number in counts)}", flush=True)
        for each in {each.place or each.fault: each for each in found if each.fault}.values():
            print(f"  seed {each.seed}: {each.fault} {each.place}", flush=True)
            has_faults = True
    sys.exit(has_faults)


main()
