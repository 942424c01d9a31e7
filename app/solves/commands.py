"""`turnout solve`, `turnout evaluate` and `turnout warm-up`."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)

from turnout.errors import InputError, Problem

if TYPE_CHECKING:
    from turnout.model.result import LiveCounts
    from turnout.model.situation import Situation

_BROKEN_RULE = 1

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A folder or a zip.")]
DisruptionArgument = Annotated[Path, typer.Argument(metavar="DISRUPTION", help="A JSON file.")]
_Bound = Annotated[float | None, typer.Option(help="The most that a plan may score.")]
_LiveOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE.pb", help="GTFS-Realtime trip updates to start from."),
]
_AffixOption = Annotated[
    str,
    typer.Option(metavar="TEXT", help="What to drop from live trip ids, such as OR: or _{date}."),
]


def solve(
    case: CaseArgument,
    disruption: Annotated[
        Path | None,
        typer.Argument(metavar="[DISRUPTION]", help="A JSON file. With --live, it is optional."),
    ] = None,
    live: _LiveOption = None,
    trip_id_affix: _AffixOption = "",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="RESULT.json", help="Where to write every plan."),
    ] = None,
    max_passenger_minutes: _Bound = None,
    max_cost: _Bound = None,
    max_deviation: _Bound = None,
    first: Annotated[
        Literal["passenger_minutes", "cost", "deviation"] | None,
        typer.Option(help="The score to make least, within the bounds."),
    ] = None,
    front: Annotated[
        Literal["choosable", "whole"],
        typer.Option(help="Which plans to look for: those that a dispatcher might choose, or all."),
    ] = "choosable",
    timetable: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="For a fleet cut: where to write the new timetable."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="How long to search. By default up to 60, by size.")
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(help="How many plans to try. The result is then repeatable.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Another seed tries other plans.")] = 1,
    strategy: Annotated[str, typer.Option(metavar="NAME", help="How to search.")] = "default",
    threads: Annotated[int, typer.Option(max=64, help="Searches that run side by side.")] = 1,
) -> None:
    """Find plans for a disruption, and recommend one to three. Ctrl-C keeps what is found."""
    from app.solves.summaries import print_result
    from turnout.formats.results import write_result
    from turnout.model import budget
    from turnout.model.result import OBJECTIVES
    from turnout.results.timetable import as_csv
    from turnout.search.strategies import check_strategy
    from turnout.solve import solve

    stop = Event()
    given = zip(OBJECTIVES, (max_passenger_minutes, max_cost, max_deviation), strict=True)
    bounds = {score: most for score, most in given if most is not None}
    terms = seconds, evaluations, seed, threads, strategy, stop.is_set
    allowed = budget.Budget(*terms, interim_results=False, bounds=bounds, first=first, front=front)
    situation, counts = _situation(case, disruption, live, trip_id_affix)
    check_strategy(situation, allowed.strategy)
    if timetable and not situation.disruption.thins_out:
        raise InputError(
            "Only a fleet cut has a public timetable, or duties out. Leave out --timetable."
        )
    for path in filter(None, (output, timetable)):
        _check_writable(path)
    warm_up()
    with _interrupt_sets(stop), _bar() as show:

        def on_progress(progress: budget.Progress) -> None:
            text = f"{progress.evaluations:,} plans tried, {progress.front:,} on the front"
            show(text, progress.fraction)

        result = solve(situation, allowed, on_progress).model_copy(update={"live": counts})
    if output is not None:
        write_result(result, output)
    if timetable:
        plan = result.plan(result.recommended[0].plan)
        timetable.write_bytes(as_csv(situation, plan))
    print_result(situation, result, output)


def evaluate(
    case: CaseArgument,
    disruption: DisruptionArgument,
    plan: Annotated[Path, typer.Option(metavar="PLAN.json", help="The plan to check and score.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")] = False,
    live: _LiveOption = None,
    trip_id_affix: _AffixOption = "",
) -> None:
    """Check a plan against every rule, and score it. Exits with 1 if it breaks one."""
    from app.solves.summaries import print_evaluation
    from turnout.evaluate import evaluate
    from turnout.formats.plans import read_plan

    situation, _ = _situation(case, disruption, live, trip_id_affix)
    given = read_plan(plan, situation.case)
    with Console(stderr=True).status("Checking and scoring the plan"):
        evaluation = evaluate(situation, given)
    if as_json:
        typer.echo(evaluation.model_dump_json(indent=2))
    else:
        print_evaluation(evaluation)
    if not evaluation.feasible:
        raise typer.Exit(_BROKEN_RULE)


def _situation(
    case_path: Path, disruption_path: Path | None, live_path: Path | None, affix: str
) -> tuple["Situation", "LiveCounts | None"]:
    from app.solves.summaries import print_live
    from turnout.formats.cases import read_case
    from turnout.formats.disruptions import read_disruption
    from turnout.live.reading import read_live
    from turnout.model.situation import Situation
    from turnout.troubles.disruption import Disruption

    if disruption_path is None and live_path is None:
        raise InputError("Name a disruption file, or give live data with --live.")
    case = read_case(case_path)
    disruption = read_disruption(disruption_path, case) if disruption_path else None
    if live_path is None:
        return Situation(case, disruption or Disruption()), None
    live = read_live(live_path, case, affix)
    print_live(live)
    return live.situation(case, disruption), live.counts


def _check_writable(output: Path) -> None:
    """Before the search, so that its result is not lost."""
    if output.is_dir():
        raise InputError(Problem("This is a folder. Name a file in it.", str(output)))
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"Cannot make its folder: {error.strerror}."
        raise InputError(Problem(cause, str(output))) from None


@contextmanager
def _interrupt_sets(stop: Event) -> Iterator[None]:
    """The first Ctrl-C ends the search, and a second the program."""

    def on_interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _bar() -> Iterator[Callable[[str, float], None]]:
    console = Console(stderr=True)
    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}"),
    )
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Seating the published day's passengers", total=1)
        yield lambda text, fraction: bar.update(task, description=text, completed=fraction)


def warm_up() -> None:
    """Compile the solver now, so that no solve has to wait for it."""
    from turnout import solve

    console = Console(stderr=True)
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as progress:
        task = progress.add_task("Preparing the solver")

        def show(step: str) -> None:
            progress.update(task, description=step)
            if not console.is_terminal:
                console.print(step, markup=False, highlight=False)

        solve.warm_up(show)
