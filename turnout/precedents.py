"""What a solved closure can teach the search for a later one."""

from turnout.model.precedent import Precedent
from turnout.model.result import Result
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.search.proposers import precedents
from turnout.search.space import SearchSpace


def precedent_of(situation: Situation, result: Result) -> Precedent:
    """The patterns of the recommended plans for one closed section, to put in a `Budget`."""
    space = SearchSpace(Scheduler(situation, journeys_of(situation.case).index))
    return precedents.precedent_of(space, [result.plan(pick.plan) for pick in result.recommended])
