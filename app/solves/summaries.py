"""Results and evaluations for a terminal."""

from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.solves import cross_checks
from app.solves.card_figures import figures_for
from app.solves.cards import cards, effort, proof, recommendations, unavoidable
from turnout.formats.problems import listed
from turnout.live.state import Live
from turnout.model.action import Action
from turnout.model.clock import format_minute
from turnout.model.result import Evaluation, FollowUp, Result, ScoredPlan
from turnout.model.situation import Situation
from turnout.words import count

_MOST_TRAPPED = 6
_MOST_STATIONS = 3


def print_result(situation: Situation, result: Result, output: Path | None) -> None:
    console = _console()
    for card in recommendations(result):
        plan = card.plan
        console.print(Text(f"{card.label}: {plan.summary}", style="bold"))
        share = f" At least {card.unavoidable}% of its loss is unavoidable."
        console.print(card.reason + (share if card.unavoidable else ""))
        if against := result.contingency and result.contingency.comparison(plan.id):
            console.print(against.text)
            _bullets(console, "~", against.differences)
        _bullets(console, "?", (end.text for end in (plan.overrun, plan.early_end) if end))
        trapped = [wait.text for wait in plan.trapped]
        if len(trapped) > _MOST_TRAPPED:
            trapped[_MOST_TRAPPED - 1 :] = [f"and {len(trapped) - _MOST_TRAPPED + 1} more"]
        _bullets(console, "!", [*trapped, *(warning.text for warning in plan.warnings)])
        orders: list[Action | FollowUp] = [*plan.actions, *plan.follow_ups]
        _bullets(console, "-", ("\n  ".join((a.text, *a.details)) for a in orders))
        _bullets(console, "*", [*_left_behind(plan), *cross_checks.sentences(result, plan)])
        console.print()
    console.print(_comparison(situation, result))
    if result.contingency:
        _bullets(console, "!", (*result.contingency.set_aside, *result.contingency.adapted))
    if floor := unavoidable(result):
        console.print(floor)
    if result.fleet and result.fleet.curve:
        curve = (f"{p.number}: {p.without_retiming:,.0f}" for p in result.fleet.curve)
        console.print(
            f"Let down by cancelling alone, by {result.fleet.curve_by}:", "; ".join(curve)
        )
    _bullets(
        console,
        "*",
        [*result.assumptions, f"Not checked: {'; '.join(result.not_checked).lower()}."],
    )
    front = sum(plan.on_front for plan in result.plans)
    kept = "" if result.fleet else f", and {front} kept of the front"
    done = f"{effort(result).capitalize()} in {result.search.seconds:.1f} s{kept}."
    done += f" {proof(result)}." if proof(result) else ""
    console.print(done + (f" Wrote {output}." if output else ""), soft_wrap=True)


def print_live(live: Live) -> None:
    """To stderr, before the search and apart from any JSON."""
    console = _console(stderr=True)
    when = "" if live.now is None else f" of {format_minute(live.now)}"
    late = count(len({delay.train for delay in live.late()}), "train")
    in_part = f", {len(live.skipped):,} cancelled in part" if live.skipped else ""
    console.print(
        f"Live data{when}: {len(live.matched):,} matched, {len(live.unmatched):,} unmatched; "
        f"{late} late, {len(live.cancelled):,} cancelled{in_part}."
    )
    reasons = (f"{why}: {listed(trips)}." for why, trips in live.reasons.items())
    _bullets(console, "!", [*reasons, *live.remarks])


def print_evaluation(evaluation: Evaluation) -> None:
    console, scores = _console(), evaluation.scores
    verdict = "The plan keeps every rule." if evaluation.feasible else "The plan breaks a rule."
    console.print(Text(verdict, style="bold"))
    _bullets(console, "-", (f"{each.rule}: {each.text}" for each in evaluation.violations))
    _bullets(console, "!", (each.text for each in evaluation.warnings))
    table = Table.grid(padding=(0, 2))
    table.add_column()
    table.add_column(justify="right")
    for name, score in scores.model_dump().items():
        table.add_row(
            name.replace("_", " ").capitalize(), "–" if score is None else f"{score:,.0f}"
        )
    console.print(table)
    _bullets(console, "*", evaluation.assumptions)


def _left_behind(plan: ScoredPlan) -> list[str]:
    left = [each.text for each in plan.cross_check.left_behind] if plan.cross_check else []
    if len(left) > _MOST_STATIONS + 1:
        left[_MOST_STATIONS:] = [f"and at {len(left) - _MOST_STATIONS} more stations"]
    return [f"Left on the platform by full trains and buses: {'; '.join(left)}."] if left else []


def _comparison(situation: Situation, result: Result) -> Table:
    columns = cards(result)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column(no_wrap=True)
    for card in columns:
        table.add_column(card.label, justify="right", max_width=11)
    for figure in figures_for(situation, result):
        table.add_row(figure.name, *(figure.text(card.plan) for card in columns))
    if "deviation" in result.objectives:
        table.add_row("Deviation", *(f"{card.plan.scores.deviation:,.0f}" for card in columns))
    return table


def _bullets(console: Console, mark: str, lines: Iterable[str]) -> None:
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row(mark, line)
    if grid.row_count:
        console.print(grid)


def _console(stderr: bool = False) -> Console:
    # Names from a feed may hold brackets and colons, which rich would take for markup and emoji.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
