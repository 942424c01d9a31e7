"""Binder, Maknoon and Bierlaire (2017): seven random operators, the first five of which repair."""

from turnout.search.loop import Search
from turnout.search.papers.binder.cooling import Adaptive
from turnout.search.papers.binder.draws import Operator
from turnout.search.papers.binder.loop import Loop, Parameters, Work
from turnout.search.papers.binder.roulette import Roulette
from turnout.search.papers.binder.timetable import Timetable

SECTION_3 = Parameters(Adaptive(), return_factor=0.9)

REPAIRS = "CC", "PC", "CD", "PD", "RR"
OPERATORS = *REPAIRS, "IT", "IB"

_MOST_TRAINS = 3
"""That one operator changes. The paper gives no value."""
_DRAWS = 20


class Method2017(Loop):
    def __init__(self, search: Search, parameters: Parameters = SECTION_3) -> None:
        super().__init__(search, parameters, delays=range(60, 1801, 60))
        draws = self.draws
        self._operators: dict[str, Operator] = {
            "CC": draws.cancel,
            "PC": draws.cancel_after,
            "CD": draws.delay,
            "PD": draws.delay_after,
            "RR": draws.reroute,
            "IT": draws.insert_train,
            "IB": draws.bridge,
        }

    def roulettes(self) -> tuple[Roulette, Roulette]:
        roulette = Roulette(OPERATORS, self.dice)
        return roulette, roulette

    def pick_repair(self, roulette: Roulette) -> str:
        return roulette.spin(REPAIRS)

    def vary(self, timetable: Timetable, roulette: Roulette) -> Work[tuple[str, Timetable | None]]:
        name, changed = roulette.spin(OPERATORS), timetable
        for _ in range(self.dice.randint(1, _MOST_TRAINS) if name in REPAIRS else 1):
            drafts = (self._operators[name](changed) for _ in range(_DRAWS))
            if draft := next(filter(None, drafts), None):
                changed = changed.of(draft)
            yield False
        return name, None if changed is timetable else changed
