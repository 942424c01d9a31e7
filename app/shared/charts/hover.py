"""What the diagram says about the run or the turn under the pointer."""

from app.shared.charts.runs import Hook, Run
from app.shared.charts.style import plain
from turnout.model.clock import format_minute
from turnout.model.movement import Movement, Visit
from turnout.model.network import Network
from turnout.words import Words, capitalised, listed, minutes_late


class HoverTexts:
    """For one diagram, which may have thousands of runs: each name is worded once."""

    def __init__(self, network: Network) -> None:
        self._words = Words(network)
        self._stations = {station.code: plain(station.name) for station in network.stations}
        self._titled: Movement | None = None
        self._title = ""

    def of_run(self, run: Run, load: int | None) -> str:
        movement = run.movement
        if movement is not self._titled:
            self._titled, self._title = movement, f"<b>{capitalised(self._name(movement))}</b>"
        lines = [
            self._title,
            self._event(movement, run.start, leaving=True),
            self._event(movement, run.end, leaving=False),
        ]
        if load is not None:
            places = movement.capacity
            lines.append(
                f"{load:,} on board" + (f", {load / places:.0%} of {places:,}" if places else "")
            )
        return "<br>".join(lines)

    def of_missing_run(self, run: Run) -> str:
        return f"{self.of_run(run, None)}<br><b>Does not run here</b>"

    def of_detour(self, run: Run) -> str:
        onward = run.movement.visits[run.number + 1 :]
        stops = [self._stations[v.station] for v in onward[: onward.index(run.end)] if v.stops]
        calling = f", calling at {listed(stops)}" if stops else ""
        return f"{self.of_run(run, None)}<br><b>Diverted</b>{calling}"

    def of_hook(self, hook: Hook) -> str:
        last, first = hook.ending.visits[-1], hook.formed.visits[0]
        return (
            f"<b>Turn at {self._stations[last.station]}</b><br>"
            f"{format_minute(last.arrival)} arrives as {self._name(hook.ending)}<br>"
            f"{format_minute(first.departure)} leaves as {self._name(hook.formed)}"
        )

    def _name(self, movement: Movement) -> str:
        """As the orders call it."""
        destination = self._stations[movement.visits[-1].station]
        return f"{plain(self._words.service(movement))} to {destination}"

    def _event(self, movement: Movement, visit: Visit, *, leaving: bool) -> str:
        time = visit.departure if leaving else visit.arrival
        verb = "passes" if not visit.stops else "leaves" if leaving else "reaches"
        text = f"{format_minute(time)} {verb} {self._stations[visit.station]}"
        if movement.train is None or visit.position is None:
            return text
        call = movement.train.calls[visit.position]
        late = minutes_late(time, call.departure if leaving else call.arrival)
        return f"{text}, {abs(late)} min {'late' if late > 0 else 'early'}" if late else text
