"""The diagram of the running day, around one moment."""

from app.live.moment import Moment
from app.shared.charts.diagram import Options, diagram
from app.shared.charts.published import loads_as_published
from app.shared.charts.scenes import Scene
from app.shared.charts.style import Json

_STEP = 15 * 60
"""The view moves on in steps, so that it stands still while it is read."""
_BEFORE, _AFTER, _PANNED = 15 * 60, 75 * 60, 3600


def running_diagram(moment: Moment, options: Options) -> Json:
    now, step = moment.railway, moment.time - moment.time % _STEP
    view = max(step - _BEFORE, 0), step + _AFTER
    limits = max(view[0] - _PANNED, 0), view[1] + _PANNED
    adopted = now.working_plan
    loads = adopted.loads if adopted else loads_as_published(now.case, options)
    trapped = adopted.trapped if adopted else ()
    scene = Scene(now.case, view, limits, moment.plan, moment.trouble, loads, trapped)
    return diagram(scene, options)
