"""Tests a plan against every rule.

Under an adopted plan, a breach before `now` is no violation if that plan has it too, as after an
edit. An order that can no longer be taken back needs no place to turn, and holds for a `fixed`
train too. "Before `now`" does not include `now`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from turnout.model.plan import Plan
from turnout.model.result import Finding
from turnout.model.situation import Situation
from turnout.rules import (
    buses,
    cancellation,
    closure,
    crews,
    failure,
    fleet,
    joined,
    no_stop,
    past,
    platforms_out,
    rotations,
    route,
    sidings,
    signal_failure,
    single_line,
    speed_limit,
    timing,
    turning,
    unit_types,
    units,
)
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.focus import Focus
from turnout.rules.headway import Headway
from turnout.rules.platforms import Platforms

_OF_NAMES = "rotations", "crews"
"""They are about what a plan says of units and duties, which none inherits from another."""
_NOT_FOR_A_MOVE = (
    *_OF_NAMES,
    "units",
    "sidings",
    "failure",
    "cancellation",
    "joined",
    "buses",
    "fleet",
)
"""They see to a plan's moves themselves, or have nothing to say of them."""


@dataclass(frozen=True)
class Verdict:
    violations: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    """Guessed limits that the plan breaks, and units that are missing, or have no room."""

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def on_the_track(self) -> tuple[Finding, ...]:
        """The violations that no change of duties could mend."""
        return tuple(each for each in self.violations if each.rule != "crews")


class Checker:
    """Make one for a situation and keep it: it works out the published day's limits once."""

    def __init__(self, situation: Situation, only: Collection[str] | None = None) -> None:
        """By default, it tests every rule."""
        self._situation, case = situation, situation.case
        self._rules: dict[str, Callable[[Day], Iterable[Breach]]] = {
            "route": route.check,
            "timing": timing.check,
            "closure": closure.check,
            "no_stop": no_stop.check,
            "speed_limit": speed_limit.check,
            "signal_failure": signal_failure.check,
            "failure": failure.check,
            "cancellation": cancellation.check,
            "headway": Headway(case).check,
            "single_line": single_line.check,
            "platforms": Platforms(case).check,
            "platforms_out": platforms_out.check,
            "sidings": sidings.check,
            "turning": turning.check,
            "units": units.check,
            "rotations": rotations.check,
            "unit_types": unit_types.check,
            "fleet": fleet.check,
            "joined": joined.check,
            "buses": buses.check,
            "past": past.check,
            "crews": crews.check,
        }
        if only is not None:
            self._rules = {rule: self._rules[rule] for rule in only}

    def check(self, plan: Plan, focus: Focus | None = None) -> Verdict:
        """The findings come rule by rule, and the earliest first within each.

        A wider `focus` than the day's own finds no more.
        """
        if unreadable := route.unreadable(self._situation.case, plan.with_moves):
            # With a part of the day unknown, the other rules would blame the wrong trains.
            return Verdict(tuple(breach.finding("route") for breach in unreadable), ())
        day = Day(self._situation, plan, focus)
        violations: list[Finding] = []
        warnings: list[Finding] = []
        for rule, check in self._rules.items():
            found = list(check(day))
            if plan.moves and rule not in _NOT_FOR_A_MOVE:
                moved = day.with_moves
                found += (each for each in check(moved) if moved.moves.intersection(each.services))
            for breach in sorted(found, key=lambda breach: (breach.time or 0, breach.text)):
                if self._is_inherited(rule, breach):
                    continue
                (warnings if breach.tolerated else violations).append(breach.finding(rule))
        return Verdict(tuple(violations), tuple(warnings))

    def _is_inherited(self, rule: str, breach: Breach) -> bool:
        """What has run cannot be undone, though the case may have been edited to forbid it."""
        is_past = breach.time is not None and breach.time < (self._situation.now or 0)
        if (
            rule in ("past", *_OF_NAMES)
            or breach.tolerated
            or not (is_past and self._situation.working)
        ):
            return False
        return (rule, frozenset(breach.stations)) in self._broken_already

    @cached_property
    def _broken_already(self) -> set[tuple[str, frozenset[str]]]:
        """By the working plan: each rule, and where."""
        assert self._situation.working is not None
        day = Day(self._situation, self._situation.working.plan)
        rules = ((rule, check) for rule, check in self._rules.items() if rule not in _OF_NAMES)
        found = ((rule, breach) for rule, check in rules for breach in check(day))
        return {(rule, frozenset(breach.stations)) for rule, breach in found}
