"""Solves each incident, checks its first recommendation, and writes that out to be judged.

python -m benchmarks.incidents first_set [--plans 1500] [--only 3 7] > advice.md
"""

from argparse import ArgumentParser
from collections.abc import Iterator
from importlib import import_module

from benchmarks.incidents.absurdities import absurdities
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.model.result import Result, ScoredPlan
from turnout.model.situation import Situation
from turnout.solve import solve

_MOST_LINES = 5


def _figures(name: str, plan: ScoredPlan) -> str:
    own, normal = plan.figures, plan.figures.back_to_normal
    return (
        f"- {name}: {plan.scores.passenger_minutes / 60:,.0f} passenger hours, "
        f"{own.gave_up:,} give up, {own.stranded:,} left for the night, "
        f"{own.trains_cancelled} cancelled, "
        f"{own.trains_cut} cut, worst delay {own.worst_delay_minutes:.0f} min, "
        f"normal at {format_minute(normal) if normal else 'once'}, {plan.scores.decisions} orders"
    )


def _some(lines: list[str]) -> Iterator[str]:
    yield from (f"   - {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"   - (and {len(lines) - _MOST_LINES} more such lines)"


def _card(situation: Situation, result: Result) -> Iterator[str]:
    first = result.recommended[0]
    plan = result.plan(first.plan)
    yield from (f"Trouble: {each.line(situation.case)}" for each in situation.disruption.troubles)
    yield from (each for each in result.assumptions if each.startswith("People can walk"))
    yield _figures("If nothing is ordered", result.hold)
    if result.rule_of_thumb:
        yield _figures("Rule of thumb", result.rule_of_thumb)
    yield _figures("Recommended", plan)
    yield f"**{plan.summary}** – {first.reason}"
    for number, action in enumerate(plan.actions, 1):
        yield f"{number}. {action.text}"
        yield from _some(list(action.details))
    yield from (f"Also: {each.text}" for each in plan.follow_ups)
    for title, notes in ("Waits", plan.waits), ("Trapped", plan.trapped), ("Notes", plan.warnings):
        yield from [f"{title}:", *_some([each.text for each in notes])] if notes else ()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("set")
    parser.add_argument("--plans", type=int, help="in place of the usual budget")
    parser.add_argument("--only", type=int, nargs="+")
    asked, failing = parser.parse_args(), 0
    incidents = dict(enumerate(import_module(f"benchmarks.incidents.{asked.set}").INCIDENTS, 1))
    for number in asked.only or incidents:
        incident = incidents[number]
        situation = incident.situation()
        result = solve(situation, Budget(evaluations=asked.plans))
        found = absurdities(situation, result)
        failing += bool(found)
        known = f"known at {incident.now}" if incident.now else "known in advance"
        print(f"## {number}. {incident.feed}: {incident.title}, {known}")
        print(*_card(situation, result), sep="\n")
        checks = "; ".join(found) or "pass"
        print(f"Checks: {checks} ({result.search.seconds:.0f} s)\n", flush=True)
    print(f"{failing} of {len(asked.only or incidents)} fail a check.")


if __name__ == "__main__":
    main()
