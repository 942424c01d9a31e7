"""Quality against time."""

from itertools import chain
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from benchmarks.blockages.traces import Trace, Yardstick

_STYLES = {
    "Default": ("#0b5cad", "-"),
    "NSGA-II, same starts": ("#d97706", "-"),
    "2021 tuned, same starts": ("#222222", "-"),
    "NSGA-II, from the rule": ("#d97706", ":"),
    "2021 as published": ("#222222", ":"),
    "2017 as published": ("#888888", "--"),
}


def plot(
    runs: dict[str, dict[str, list[Trace]]], measures: dict[str, Yardstick], file: Path
) -> None:
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    *panels, key = figure.subplots(2, 4, sharey=True).ravel()
    seconds_of_all = [t.moments[-1].seconds for own in runs.values() for t in chain(*own.values())]
    for panel, (name, methods) in zip(panels, runs.items(), strict=False):
        for method, traces in methods.items():
            colour, dashes = _STYLES[method]
            for trace in traces:
                seconds = [moment.seconds for moment in trace.moments]
                shares = [measures[name](moment.front) for moment in trace.moments]
                panel.step(seconds, shares, dashes, where="post", color=colour, linewidth=1.1)
        panel.set(title=name, xscale="log", xlim=(0.01, max(seconds_of_all)), ylim=(0, 1))
        panel.yaxis.set_major_formatter(PercentFormatter(1))
        panel.grid(alpha=0.25)
    for unused in *panels[len(runs) :], key:
        unused.axis("off")
    for method, (colour, dashes) in _STYLES.items():
        key.plot([], [], dashes, color=colour, label=method)
    key.legend(loc="center", frameon=False)
    figure.supxlabel("Processor seconds")
    figure.supylabel("Hypervolume of the plans that a dispatcher might choose")
    figure.savefig(file, dpi=90)
