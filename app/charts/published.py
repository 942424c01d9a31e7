"""The diagram of the published day."""

from dataclasses import replace

from app.charts.diagram import Options, diagram
from app.charts.scenes import published_scene
from app.charts.style import Json
from turnout.loads import published_loads
from turnout.model.case import Case


def published_diagram(case: Case, start: int, options: Options) -> Json:
    """Passengers are seated only if it is coloured by crowding."""
    scene = published_scene(case, start)
    if options.colouring == "crowding":
        loads = {each.train.id: each.runs for each in published_loads(case).trains}
        scene = replace(scene, loads=loads)
    return diagram(scene, options)
