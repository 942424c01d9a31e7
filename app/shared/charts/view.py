"""How a diagram is looked at. It is all in the address, so that a view can be passed on."""

from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import Depends, Query

from app.shared.charts.corridors import NO_DISRUPTION, Corridor, corridor_through, corridors
from app.shared.charts.diagram import Options
from app.shared.charts.runs import Direction
from app.shared.charts.strokes import Colouring
from app.shared.charts.style import ThemeName
from turnout.model.case import Case
from turnout.troubles.disruption import Disruption


@dataclass(frozen=True)
class Controls:
    corridors: list[Corridor]
    options: Options


@dataclass(frozen=True)
class View:
    via: Annotated[tuple[str, ...], Query()] = ()
    direction: Direction = "both"
    colour: Colouring | None = None
    """By default by line, or for delays by lateness."""
    theme: ThemeName = "light"

    def options(self, case: Case, disruption: Disruption = NO_DISRUPTION) -> Options:
        if self.via:
            corridor = corridor_through(case.network, self.via)
        else:
            corridor = corridors(case, disruption)[0]
        corridor = replace(corridor, restrictions=disruption.restrictions)
        is_late = disruption.delays and disruption.kind == "delay"
        colouring = self.colour or ("lateness" if is_late else "line")
        return Options(corridor, self.direction, colouring, self.theme)

    def controls(self, case: Case, disruption: Disruption = NO_DISRUPTION) -> Controls:
        return Controls(corridors(case, disruption), self.options(case, disruption))


TheView = Annotated[View, Depends()]
