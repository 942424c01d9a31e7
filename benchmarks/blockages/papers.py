"""The papers' searches as the benchmark runs them: ten runs, merged."""

from dataclasses import replace
from functools import partial

from benchmarks.blockages.instances import OF_2017, OF_2021, instance
from benchmarks.blockages.traces import Trace, choosable, kept, record
from turnout.model.budget import Budget
from turnout.search.papers.binder import method_2017, method_2021
from turnout.search.papers.binder.cooling import Adaptive, Linear
from turnout.search.papers.binder.loop import Parameters

RUNS = 10

_COLDER = {"first_chance": 1e-3, "last_chance": 1e-6}


def capped(name: str) -> Linear:
    """To a fifth of table 4's iterations on the papers' closures, else a tenth or a hundredth."""
    if name in (*OF_2021, *OF_2017):
        return Linear(warm_up=60, per_level=10)
    return Linear(6, 10, 4) if name == "transbay" else Linear(warm_up=30, per_level=5)


def is_whole(name: str, whole: bool) -> bool:
    return name in OF_2021 or (whole and name != "transbay")


def published(name: str, whole: bool) -> Trace:
    """With table 4's values, but for fewer iterations where it is not run whole."""
    cooling = Linear() if is_whole(name, whole) else capped(name)
    parameters = replace(method_2021.TABLE_4, cooling=cooling)
    file = f"{name}-2021-{cooling.per_level}"
    return kept(file, partial(_merged, name, method_2021.Method2021, parameters, {}))


def tuned(name: str) -> Trace:
    """It starts from the rule of thumb, is much colder, and keeps to the choosable plans."""
    cooling = replace(capped(name), **_COLDER)
    parameters = Parameters(cooling, return_factor=0.99, from_the_rule_of_thumb=True)

    def make() -> Trace:
        rule = record(instance(name), Budget(evaluations=1)).rule
        return _merged(name, method_2021.Method2021, parameters, choosable(rule))

    return kept(f"{name}-2021-tuned", make)


def of_2017(name: str) -> Trace:
    cooling = Adaptive(20, 10, 10) if name == "transbay" else Adaptive(200, 20, 100)
    parameters = replace(method_2017.SECTION_3, cooling=cooling)
    return kept(f"{name}-2017", partial(_merged, name, method_2017.Method2017, parameters, {}))


def _merged(name: str, search: type, parameters: Parameters, bounds: dict) -> Trace:
    budget, strategy = (
        Budget(evaluations=10**9, bounds=bounds),
        partial(search, parameters=parameters),
    )
    return record(
        instance(name), budget, [strategy], lambda search: search.proposers[0].runs == RUNS
    )
