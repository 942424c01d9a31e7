"""Why a plan scores as it does, worked out again by the model that scored it."""

from turnout.model.explanation import Explanation
from turnout.model.plan import Plan
from turnout.model.settings import PassengerModel
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.results.explanation.crowding import crowded
from turnout.results.explanation.flowing import Flowing
from turnout.results.explanation.losses import losses
from turnout.results.explanation.seated import Seated
from turnout.results.explanation.stock import turning, units
from turnout.scores.scorer import Scorer

__all__ = ["Explainer"]


class Explainer:
    """Make one for a situation and keep it: it follows the published day's passengers once."""

    def __init__(self, situation: Situation, model: PassengerModel | None = None) -> None:
        self._situation = situation = caught_up(situation)
        self._scorer = scorer = Scorer(situation, journeys_of(situation.case), model)
        self._passengers = Flowing(scorer) if scorer.model == "flows" else Seated(scorer)

    def explain(self, plan: Plan) -> Explanation:
        situation, scorer, passengers = self._situation, self._scorer, self._passengers
        index = scorer.journeys.index
        day = index.day(plan)
        outcome = (
            passengers.follow(day, taxis=plan.has_taxis)
            if isinstance(passengers, Seated)
            else passengers.follow(day)
        )
        let_down = scorer.inconvenience.by_leg(day) if situation.felt.cuts else None
        total, stations, journeys = losses(situation.case.network, outcome, let_down)
        return Explanation(
            total=total,
            minutes_gained=outcome.minutes_gained,
            stations=stations,
            journeys=journeys,
            crowded=crowded(situation, index, plan, day, outcome.loads, passengers.usual_loads),
            left_behind=outcome.left_behind,
            turning=turning(situation, plan),
            units=units(scorer, day),
        )
