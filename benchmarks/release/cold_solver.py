"""One solve by whichever Turnout is on the path, as the first thing that its process does.

    python cold_solver.py first CASE DISRUPTION
    python cold_solver.py command MODULE:FUNCTION ARGUMENT...

`first` is the time from the case in memory to a recommendation. `command` runs `turnout` from that
entry point, and gives the time and memory of the whole process.
"""

import json
import re
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path
from pkgutil import resolve_name
from time import process_time


def first(folder: str, file: str) -> None:
    from turnout.formats.cases import read_case
    from turnout.formats.disruptions import read_disruption
    from turnout.model.budget import Budget, Progress
    from turnout.model.situation import Situation
    from turnout.solve import solve, warm_up

    warm_up()
    case = read_case(folder)
    situation, started = Situation(case, read_disruption(file, case)), process_time()

    def note(progress: Progress) -> None:
        if progress.result:
            print(json.dumps({"first": process_time() - started}))
            sys.exit()

    result = solve(situation, Budget(), note)
    note(Progress(1, 0, 0, 0, result))


def command(entry: str, *arguments: str) -> None:
    sys.argv[1:] = arguments
    with redirect_stdout(sys.stderr), suppress(SystemExit):
        resolve_name(entry)()
    # What getrusage reports of a child is never less than its parent's.
    [kb] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    print(json.dumps({"whole": process_time(), "megabytes": int(kb) / 977}))


if __name__ == "__main__":
    {"first": first, "command": command}[sys.argv[1]](*sys.argv[2:])
