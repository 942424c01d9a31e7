"""What the diagram says about the run or the turn under the pointer."""

from app.shared.charts.runs import Hook, Run
from app.shared.charts.style import plain
from turnout.model.clock import format_minute
from turnout.model.movement import Movement, Visit
from turnout.model.network import Network
from turnout.words import Words, capitalised


def about_run(run: Run, network: Network, load: int | None) -> str:
    name = _name(run.movement, network)
    lines = [
        f"<b>{capitalised(name)}</b>",
        _event(run.movement, run.start, network, leaving=True),
        _event(run.movement, run.end, network, leaving=False),
    ]
    if load is not None:
        places = run.movement.capacity
        lines.append(
            f"{load:,} on board" + (f", {load / places:.0%} of {places:,}" if places else "")
        )
    return "<br>".join(lines)


def about_missing_run(run: Run, network: Network) -> str:
    return f"{about_run(run, network, None)}<br><b>Does not run here</b>"


def about_hook(hook: Hook, network: Network) -> str:
    last, first = hook.ending.visits[-1], hook.formed.visits[0]
    return (
        f"<b>Turn at {_station(last, network)}</b><br>"
        f"{format_minute(last.arrival)} arrives as {_name(hook.ending, network)}<br>"
        f"{format_minute(first.departure)} leaves as {_name(hook.formed, network)}"
    )


def _name(movement: Movement, network: Network) -> str:
    """As the orders call it."""
    return f"{plain(Words(network).service(movement))} to {_station(movement.visits[-1], network)}"


def _event(movement: Movement, visit: Visit, network: Network, *, leaving: bool) -> str:
    time = visit.departure if leaving else visit.arrival
    verb = "passes" if not visit.stops else "leaves" if leaving else "reaches"
    text = f"{format_minute(time)} {verb} {_station(visit, network)}"
    if movement.train is None or visit.position is None:
        return text
    call = movement.train.calls[visit.position]
    late = round((time - (call.departure if leaving else call.arrival)) / 60)
    return f"{text}, {abs(late)} min {'late' if late > 0 else 'early'}" if late else text


def _station(visit: Visit, network: Network) -> str:
    return plain(network.station[visit.station].name)
