"""The papers' searches as the benchmark runs them: ten runs, merged."""

from dataclasses import replace
from functools import partial

from benchmarks.blockages.instances import instance
from benchmarks.blockages.traces import Trace, choosable, kept, record, starting_plans
from turnout.model.budget import Budget
from turnout.model.result import Objective
from turnout.search.loop import MakeProposer
from turnout.search.papers.binder import method_2017, method_2021
from turnout.search.papers.binder.cooling import Adaptive, Linear
from turnout.search.papers.binder.loop import Parameters
from turnout.search.proposers.patterns import Patterns

RUNS = 10

_COLDER = {"first_chance": 1e-3, "last_chance": 1e-6}


def capped(name: str) -> Linear:
    """To a twentieth of table 4's iterations, or a two-hundredth on BART."""
    return Linear(5, 6, 3) if name == "transbay" else Linear(15, 50, 5)


def published(name: str, whole: bool) -> Trace:
    """With table 4's values, but for fewer iterations unless it is run whole."""
    parameters = replace(method_2021.TABLE_4, cooling=Linear() if whole else capped(name))
    search = partial(method_2021.Method2021, parameters=parameters)
    return kept(f"{name}-2021-{'whole' if whole else 'capped'}", lambda: _merged(name, [search]))


def tuned(name: str) -> Trace:
    """It has the default's starting plans, is much colder, and keeps to the choosable plans.

    It repairs nothing: that would undo the waits that make a starting plan good.
    """
    cooling = replace(capped(name), **_COLDER)
    parameters = Parameters(cooling, return_factor=0.99, repairs_each=0, from_known_plans=True)
    search = partial(method_2021.Method2021, parameters=parameters)
    bounds = choosable(starting_plans(name).rule)
    return kept(f"{name}-2021-same-starts", lambda: _merged(name, [Patterns, search], bounds))


def of_2017(name: str) -> Trace:
    parameters = replace(method_2017.SECTION_3, cooling=Adaptive(200, 20, 100))
    search = partial(method_2017.Method2017, parameters=parameters)
    return kept(f"{name}-2017", lambda: _merged(name, [search]))


def _merged(
    name: str, proposers: list[MakeProposer], bounds: dict[Objective, float] | None = None
) -> Trace:
    budget = Budget(evaluations=10**9, bounds=bounds or {})
    return record(instance(name), budget, proposers, lambda own: own.proposers[-1].runs == RUNS)
