"""Binder, Maknoon, Sharif Azadeh and Bierlaire (2021), with the values of its table 4.

An operator is named by its neighbourhood and its strategy: a local search for passengers (P),
operating cost (O) or deviation (D), a random choice (R), or a repair (inf).
"""

from itertools import chain

from turnout.search.draft import Draft
from turnout.search.loop import Search
from turnout.search.papers.binder.cooling import Linear
from turnout.search.papers.binder.draws import Operator
from turnout.search.papers.binder.loop import Loop, Parameters, Work
from turnout.search.papers.binder.roulette import Roulette
from turnout.search.papers.binder.timetable import Timetable

TABLE_4 = Parameters(Linear(), return_factor=0.99)

FAMILIES = (
    ("CC_P", "CC_O", "CC_D", "CC_R", "PC_P", "PC_O", "PC_D", "PC_R"),
    ("CD_P", "CD_D", "CD_R", "PD_P", "PD_D", "PD_R"),
    ("CA_P", "CA_D", "CA_R", "PA_P", "PA_D", "PA_R"),
    ("IT_P", "IT_O", "IT_D", "IT_R"),
    ("IB_R", "IB_Dis_P", "IB_Dis_R"),
)
REPAIRS = "CC", "PC", "CD", "PD", "CA", "PA", "RR", "TA"

_NEIGHBOURS = 20
_DRAWS = 3 * _NEIGHBOURS
"""Not every draw of parameters gives a neighbour, or a new one."""


class Method2021(Loop):
    def __init__(self, search: Search, parameters: Parameters = TABLE_4) -> None:
        super().__init__(search, parameters, delays=range(300, 1801, 300))
        draws = self.draws
        self._neighbourhoods: dict[str, Operator] = {
            "CC": draws.cancel,
            "PC": draws.cancel_after,
            "CD": draws.delay,
            "PD": draws.delay_after,
            "CA": draws.advance,
            "PA": draws.advance_after,
            "IT": draws.insert_train,
            "IB": draws.insert_bus,
            "IB_Dis": draws.bridge,
        }

    def roulettes(self) -> tuple[Roulette, Roulette]:
        return Roulette(chain(*FAMILIES), self.dice), Roulette(REPAIRS, self.dice)

    def pick_repair(self, roulette: Roulette) -> str:
        return roulette.spin(REPAIRS)

    def vary(self, timetable: Timetable, roulette: Roulette) -> Work[tuple[str, Timetable | None]]:
        name = roulette.spin(self.dice.choice(FAMILIES))
        label, _, strategy = name.rpartition("_")
        drafts = self._neighbours(timetable, label, 1 if strategy == "R" else _NEIGHBOURS)
        if len(drafts) <= 1:
            return name, timetable.of(drafts[0]) if drafts else None
        scores = {}
        for neighbour in map(timetable.of, drafts):
            # An extra train that finds no unit changes nothing.
            if neighbour.steps.tobytes() != timetable.steps.tobytes():
                scores[neighbour] = self._score(neighbour, strategy)
            yield neighbour in scores
        return name, min(scores, key=scores.__getitem__, default=None)

    def _neighbours(self, timetable: Timetable, label: str, most: int) -> list[Draft]:
        drafts = {}
        for _ in range(_DRAWS):
            if draft := self._neighbourhoods[label](timetable):
                drafts[draft.cuts, draft.steps] = draft
            if len(drafts) == most:
                break
        return list(drafts.values())

    def _score(self, timetable: Timetable, strategy: str) -> float:
        """Passengers are seated only where it is for them that the search is made."""
        scorer = self.task.evaluator.scorer
        if strategy == "P":
            return scorer.score(timetable.day).passenger_minutes
        operated = scorer.operate(timetable.day)
        return operated.cost if strategy == "O" else operated.deviation
