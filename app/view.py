"""How a diagram is looked at. It is all in the address, so that a view can be passed on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import Depends, Query

from app.charts.corridors import Corridor, corridor_through, corridors
from app.charts.diagram import Options
from app.charts.runs import Direction
from app.charts.strokes import Colouring
from app.charts.style import ThemeName
from turnout.model.case import Case
from turnout.model.disruption import Closure


@dataclass(frozen=True)
class Controls:
    corridors: list[Corridor]
    options: Options


@dataclass(frozen=True)
class View:
    via: Annotated[tuple[str, ...], Query()] = ()
    direction: Direction = "both"
    colour: Colouring = "line"
    theme: ThemeName = "light"

    def options(self, case: Case, closures: Sequence[Closure] = ()) -> Options:
        if self.via:
            corridor = corridor_through(case.network, self.via)
        else:
            corridor = corridors(case, closures)[0]
        return Options(
            replace(corridor, closures=closures), self.direction, self.colour, self.theme
        )

    def controls(self, case: Case, closures: Sequence[Closure] = ()) -> Controls:
        return Controls(corridors(case, closures), self.options(case, closures))


TheView = Annotated[View, Depends()]
