"""Which proposers search together: all of ours, or one paper's alone."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from operator import attrgetter
from typing import cast, get_args

from turnout.errors import InputError, Problem
from turnout.model.case import Case
from turnout.model.settings import PassengerModel
from turnout.model.situation import Situation
from turnout.search.loop import MakeProposer
from turnout.search.proposers.advice import Advice
from turnout.search.proposers.beam.proposer import BeamOverDelays
from turnout.search.proposers.contingency import ContingencyVariants
from turnout.search.proposers.crews import Crews
from turnout.search.proposers.exploration import Exploration
from turnout.search.proposers.fleet_program.proposer import FleetProgram
from turnout.search.proposers.patterns import Patterns
from turnout.search.proposers.precedents import Precedents
from turnout.search.proposers.road import Road
from turnout.search.proposers.short_trains import ShortTrains

DEFAULT: tuple[MakeProposer, ...] = (
    ContingencyVariants,
    Precedents,
    Patterns,
    FleetProgram,
    BeamOverDelays,
    ShortTrains,
    Road,
    Advice,
    Exploration,
    Crews,
)


@dataclass(frozen=True)
class Paper:
    """A published search. It is imported only when it is asked for."""

    proposer: str
    takes: Callable[[Situation], bool]
    is_for: str
    models: tuple[PassengerModel, ...]
    """Of passengers: its own, and others that it keeps if the case's settings ask for them."""
    is_seeded: bool = True
    is_pruned: bool = True
    """Whether a recommended plan loses the orders that it is no worse without."""

    def load(self) -> MakeProposer:
        module, _, name = self.proposer.partition(":")
        return cast(MakeProposer, getattr(import_module(f"turnout.search.{module}"), name))


def _is_closed_track(situation: Situation) -> bool:
    felt, is_fresh = situation.felt, not situation.working and situation.own_plan is None
    return is_fresh and not felt.cuts and felt.restrictions == felt.closures != ()


def _binder(year: int) -> Paper:
    is_for = "closed track, with no adopted plan and none of yours to start from"
    proposer = f"papers.binder.method_{year}:Method{year}"
    return Paper(proposer, _is_closed_track, is_for, ("assignment", "boarding"))


def _altazin(name: str) -> Paper:
    return Paper(
        f"papers.altazin:{name}",
        attrgetter("has_only_delays"),
        "late trains alone",
        ("flows",),
        False,
    )


PAPERS = {
    "binder-2021": _binder(2021),
    "binder-2017": _binder(2017),
    "add": _altazin("Add"),
    "add-3-branches": _altazin("AddThreeBranches"),
    "enumerate": _altazin("Enumerate"),
    "mesa": Paper(
        "proposers.fleet_program.proposer:FleetProgram",
        lambda situation: bool(situation.felt.cuts),
        "a fleet cut",
        get_args(PassengerModel),
        is_seeded=False,
        is_pruned=False,
    ),
}


def strategies(situation: Situation) -> tuple[str, ...]:
    return ("default", *(name for name, paper in PAPERS.items() if paper.takes(situation)))


def check_strategy(situation: Situation, name: str) -> None:
    if name not in (known := strategies(situation)):
        paper = PAPERS.get(name)
        cause = (
            f"{name!r} is only for {paper.is_for}" if paper else f"There is no strategy {name!r}"
        )
        raise InputError(Problem(f"{cause}; use {', '.join(known)}.", field="strategy"))


def proposers_of(name: str) -> tuple[MakeProposer, ...]:
    return (PAPERS[name].load(),) if name in PAPERS else DEFAULT


def passenger_model(case: Case, strategy: str) -> PassengerModel:
    own, paper = case.settings.passengers.model, PAPERS.get(strategy)
    return paper.models[0] if paper and own not in paper.models else own
