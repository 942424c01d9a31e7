"""The default against the papers' searches and NSGA-II, on one core, by processor time.

    python -m benchmarks.blockages.compare [CLOSURE...] [--whole CLOSURE...] [--plot FILE]

It takes about 20 minutes. On each closure after `--whole`, the 2021 search as published runs uncut,
which takes some 6 minutes more on Vaud.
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
from benchmarks.blockages.traces import Moment, Trace, Yardstick, kept, record, starting_plans
from benchmarks.measurements import table
from turnout.model.budget import Budget
from turnout.search.proposers.patterns import Patterns

SEEDS, FEWER_SEEDS = range(1, 6), range(1, 4)
DEFAULT, TUNED, PUBLISHED = "Default", "2021 tuned, same starts", "2021 as published"

Methods = dict[str, list[Trace]]


def seconds_for(name: str) -> float:
    """What the default budget leaves for the search, once the front is scored and checked."""
    return 45 if name == "transbay" else 7


def nsga_seconds(name: str) -> float:
    return 10 if name == "transbay" else 3.5


def default(name: str, seed: int) -> Trace:
    budget = Budget(seconds_for(name), seed=seed)
    return kept(f"{name}-default-{seed}", lambda: record(instance(name), budget, in_full=True))


def in_nsgas_time(name: str, seed: int) -> Trace:
    budget = Budget(nsga_seconds(name), seed=seed)
    return kept(f"{name}-brief-{seed}", lambda: record(instance(name), budget))


def by_nsga(name: str, seed: int, same_starts: bool) -> Trace:
    budget = Budget(nsga_seconds(name), seed=seed)
    proposers = [Patterns, nsga.Nsga] if same_starts else [nsga.Nsga]
    file = f"{name}-nsga-{'same-starts-' * same_starts}{seed}"
    return kept(file, lambda: record(instance(name), budget, proposers))


def methods(name: str, whole: bool) -> Methods:
    return {
        DEFAULT: [default(name, seed) for seed in SEEDS],
        "NSGA-II, same starts": [by_nsga(name, seed, same_starts=True) for seed in FEWER_SEEDS],
        TUNED: [papers.tuned(name)],
        "NSGA-II, from the rule": [by_nsga(name, seed, same_starts=False) for seed in FEWER_SEEDS],
        PUBLISHED: [papers.published(name, whole)],
        "2017 as published": [papers.of_2017(name)] if name in OF_2017 else [],
    }


def hypervolumes(name: str, runs: Methods, measure: Yardstick) -> Iterable[str]:
    starts = [measure(starting_plans(name).moments[-1].front)]
    as_long = [measure(in_nsgas_time(name, seed).moments[-1].front) for seed in FEWER_SEEDS]
    ours, *others = ([measure(t.moments[-1].front) for t in own] for own in runs.values())
    for shares in starts, ours, as_long, *others:
        spread = f" ({min(shares):.0%}–{max(shares):.0%})" if len(shares) > 1 else ""
        yield f"{mean(shares):.0%}{spread}" if shares else "–"


def race(runs: Methods, rival: str, measure: Yardstick) -> Iterable[str]:
    """What the rival spent, and how many times sooner the slowest seed reached its hypervolume.

    What it spent after its own last gain does not count against it.
    """
    (trace,) = runs[rival]
    last = trace.moments[-1]
    goal = measure(last.front)

    def matched(moments: list[Moment]) -> Moment | None:
        return next((moment for moment in moments if measure(moment.front) >= goal), None)

    yield f"{last.seconds:.0f} s, {last.evaluations:,}"
    theirs, ours = matched(trace.moments), [matched(own.moments[1:]) for own in runs[DEFAULT]]
    for field in "seconds", "evaluations":
        if not getattr(theirs, field):
            yield "no gain"
        elif None in ours:
            yield "not matched"
        else:
            ratio = getattr(theirs, field) / max(getattr(each, field) for each in ours)
            yield f"{ratio:,.{int(ratio < 10)}f}"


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
    yield f"{traces[0].bound:,.0f}"
    yield f"{1 - traces[0].bound / median(minutes):.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("closures", nargs="*", default=names())
    parser.add_argument("--whole", nargs="+", default=(), metavar="CLOSURE")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    if unknown := {*options.closures, *options.whole}.difference(names()):
        parser.error(f"There is no closure {min(unknown)}; use {', '.join(names())}.")
    runs = {name: methods(name, name in options.whole) for name in options.closures}
    measures = {name: Yardstick([*chain(*own.values())]) for name, own in runs.items()}
    labels = {name: name + " (capped)" * (name not in options.whole) for name in runs}
    _, *rivals = next(iter(runs.values()))
    table(
        ("Closure", "The starts alone", DEFAULT, "In NSGA-II's time", *rivals),
        ((name, *hypervolumes(name, own, measures[name])) for name, own in runs.items()),
    )
    ratios = "Time", "Evaluations"
    table(
        ("Closure", f"{TUNED}, took", *ratios, f"{PUBLISHED}, took", *ratios),
        (
            (labels[name], *race(own, TUNED, measures[name]), *race(own, PUBLISHED, measures[name]))
            for name, own in runs.items()
        ),
    )
    table(
        ("Closure", "Seconds", "The whole front, worst seed", "2021"),
        ((labels[n], *whole_front(n, *own[PUBLISHED])) for n, own in runs.items() if n in ON_VAUD),
    )
    heads = "Closure", "Plans a second", "Gain, no more deviation", "Balanced's gain"
    table(
        (*heads, "In other orders", "Between seeds", "Lower bound, min", "Balanced's gap"),
        ((name, *answers(own[DEFAULT])) for name, own in runs.items()),
    )
    if runs.keys() >= {*OF_2021, *OF_2017}:
        four = (trace for name in (*OF_2021, *OF_2017) for trace in runs[name][DEFAULT])
        gain = mean(map(gain_with_no_more_deviation, four))
        print(f"Gain on the papers' four closures: {gain:.1%}")
    if options.plot:
        plot(runs, measures, options.plot)


if __name__ == "__main__":
    main()
