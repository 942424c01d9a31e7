"""The default against the papers' searches and NSGA-II, on one core, by processor time.

    python -m benchmarks.blockages.compare [--whole] [--plot FILE]

It takes about 45 minutes. `--whole` runs the 2021 search uncut on all but BART, and takes longer.
"""

import argparse
from collections.abc import Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from statistics import mean, median

import moocore
import numpy as np

from benchmarks.blockages import nsga, papers
from benchmarks.blockages.instances import OF_2017, OF_2021, ON_VAUD, instance, names
from benchmarks.blockages.plot import plot
from benchmarks.blockages.traces import Moment, Trace, Yardstick, kept, record
from benchmarks.measurements import table
from turnout.model.budget import Budget

SEEDS = range(1, 6)

Methods = dict[str, list[Trace]]


def seconds_for(name: str) -> float:
    """What the default budget leaves for the search, once the front is scored and checked."""
    return 45 if name == "transbay" else 7


def nsga_seconds(name: str) -> float:
    return 10 if name == "transbay" else 3.5


def default(name: str, seed: int) -> Trace:
    budget = Budget(seconds_for(name), seed=seed)
    return kept(f"{name}-default-{seed}", lambda: record(instance(name), budget))


def by_nsga(name: str, seed: int) -> Trace:
    budget = Budget(nsga_seconds(name), seed=seed)
    return kept(f"{name}-nsga-{seed}", lambda: record(instance(name), budget, [nsga.Nsga]))


def methods(name: str, whole: bool) -> Methods:
    return {
        "default": [default(name, seed) for seed in SEEDS],
        "NSGA-II": [by_nsga(name, seed) for seed in SEEDS],
        "2021": [papers.published(name, whole)],
        "2021, tuned": [papers.tuned(name)],
        "2017": [papers.of_2017(name)],
    }


def hypervolumes(name: str, runs: Methods, measure: Yardstick) -> Iterable[str]:
    as_long = [measure(trace.at(nsga_seconds(name)).front) for trace in runs["default"]]
    last = {method: [measure(t.moments[-1].front) for t in own] for method, own in runs.items()}
    columns = last.pop("default"), as_long, *last.values()
    for shares in columns:
        yield f"{mean(shares):.0%}" + f" ({min(shares):.0%}–{max(shares):.0%})" * (len(shares) > 1)


def race(runs: Methods, rival: str, measure: Yardstick) -> Iterable[str]:
    """What the rival spent, and how many times less the slowest seed needed to match it."""
    theirs = runs[rival][0].moments[-1]

    def matched(trace: Trace) -> Moment | None:
        goal = measure(theirs.front)
        return next((m for m in trace.moments[1:] if measure(m.front) >= goal), None)

    yield f"{theirs.seconds:.0f} s, {theirs.evaluations:,}"
    ours = [matched(trace) for trace in runs["default"]]
    for field in "seconds", "evaluations":
        if None in ours:
            yield "not matched"
        else:
            yield f"{getattr(theirs, field) / max(getattr(each, field) for each in ours):,.0f}"


def whole_front(name: str, paper: Trace) -> Iterable[str]:
    """Shares of the joint hypervolume with no bounds, in a fiftieth of the paper's time."""
    theirs = paper.moments[-1]
    budgets = (Budget(theirs.seconds / 50, seed=seed, front="whole") for seed in SEEDS)
    runs = (
        kept(f"{name}-whole-{b.seconds:.1f}-{b.seed}", partial(record, instance(name), b))
        for b in budgets
    )
    ours = [trace.moments[-1].front for trace in runs]
    joint = np.concatenate([theirs.front, *ours])
    volume = partial(moocore.hypervolume, ref=joint.max(axis=0) + 0.1 * np.ptp(joint, axis=0))
    yield f"{theirs.seconds / 50:.1f}"
    yield f"{min(map(volume, ours)) / volume(joint):.0%}"
    yield f"{volume(theirs.front) / volume(joint):.0%}"


def gain_with_no_more_deviation(trace: Trace) -> float:
    front = trace.moments[-1].front
    return 1 - front[front[:, 2] <= trace.rule[2], 0].min(initial=trace.rule[0]) / trace.rule[0]


def answers(traces: list[Trace]) -> Iterable[str]:
    minutes = [trace.balanced for trace in traces]
    gains = [gain for trace in traces for gain in trace.gains_in_other_orders]
    yield f"{mean(t.moments[-1].evaluations / t.moments[-1].seconds for t in traces):,.0f}"
    yield f"{mean(map(gain_with_no_more_deviation, traces)):.0%}"
    yield f"{mean(trace.gain for trace in traces):.0%}"
    yield f"{min(gains):.0%}–{max(gains):.0%}"
    yield f"{(max(minutes) - min(minutes)) / median(minutes):.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--whole", action="store_true")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    runs = {name: methods(name, options.whole) for name in names()}
    measures = {name: Yardstick([*chain(*own.values())]) for name, own in runs.items()}
    heads = "Closure", "Default", "In NSGA-II's time", "NSGA-II", "2021", "2021, tuned", "2017"
    table(heads, ((n, *hypervolumes(n, runs[n], measures[n])) for n in runs))
    rows = []
    for name, own in runs.items():
        against = partial(race, own, measure=measures[name])
        capped = "" if papers.is_whole(name, options.whole) else " (capped)"
        rows.append((name + capped, *against("2021"), *against("2021, tuned")))
    ratios = "Time", "Evaluations"
    table(("Closure", "2021 took", *ratios, "Tuned, it took", *ratios), rows)
    table(
        ("Closure", "Seconds", "The whole front, worst seed", "2021"),
        ((name, *whole_front(name, runs[name]["2021"][0])) for name in ON_VAUD),
    )
    heads = "Closure", "Plans a second", "Gain, no more deviation", "Balanced's gain"
    table(
        (*heads, "In other orders", "Between seeds"),
        ((name, *answers(own["default"])) for name, own in runs.items()),
    )
    four = (trace for name in (*OF_2021, *OF_2017) for trace in runs[name]["default"])
    print(f"Gain on the papers' four closures: {mean(map(gain_with_no_more_deviation, four)):.1%}")
    if options.plot:
        plot(runs, measures, options.plot)


if __name__ == "__main__":
    main()
