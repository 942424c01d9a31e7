"""The diagram of the published day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.shared.charts.diagram import Options, diagram
from app.shared.charts.scenes import published_scene
from app.shared.charts.style import Json
from turnout.loads import published_loads
from turnout.model.case import Case


def published_diagram(case: Case, start: int, options: Options) -> Json:
    scene = replace(published_scene(case, start), loads=loads_as_published(case, options))
    return diagram(scene, options)


def loads_as_published(case: Case, options: Options) -> Mapping[str, Sequence[int]]:
    """Passengers are seated only for a diagram that is coloured by crowding."""
    if options.colouring != "crowding":
        return {}
    return {each.train.id: each.runs for each in published_loads(case).trains}
