"""One solve by whichever Turnout is on the path, as the first thing that its process does.

    python cold_solver.py warm-up|first|whole CASE DISRUPTION

`first` is the time from the case in memory to a recommendation. `whole` is all of the process.
"""

import json
import re
import sys
from pathlib import Path
from time import process_time

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.budget import Budget, Progress
from turnout.model.situation import Situation
from turnout.solve import solve, warm_up


def first(situation: Situation) -> None:
    started = process_time()

    def note(progress: Progress) -> None:
        if progress.result:
            print(json.dumps({"first": process_time() - started}))
            sys.exit()

    result = solve(situation, Budget(), note)
    note(Progress(1, 0, 0, 0, result))


def whole(situation: Situation) -> None:
    result = solve(situation, Budget(evaluations=200))
    minutes = result.plan(result.recommended[0].plan).scores.passenger_minutes
    # What getrusage reports of a child is never less than its parent's.
    [kb] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(json.dumps({"whole": process_time(), "minutes": minutes, "megabytes": int(kb) / 977}))


def main(what: str, folder: str, file: str) -> None:
    warm_up()
    if what == "warm-up":
        print("{}")
        return
    case = read_case(folder)
    {"first": first, "whole": whole}[what](Situation(case, read_disruption(file, case)))


if __name__ == "__main__":
    main(*sys.argv[1:])
