"""What a solved closure can teach the search for a later one."""

from turnout.engines.blockage import precedents
from turnout.engines.blockage.scene import Scene
from turnout.model.precedent import Precedent
from turnout.model.result import Result
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler


def precedent_of(situation: Situation, result: Result) -> Precedent:
    """The patterns of the recommended plans for one closed section, to put in a `Budget`."""
    scene = Scene(Scheduler(situation, journeys_of(situation.case).index))
    return precedents.precedent_of(scene, [result.plan(pick.plan) for pick in result.recommended])
