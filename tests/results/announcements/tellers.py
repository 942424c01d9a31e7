from tests.builders import at
from tests.random_cases import random_situation, random_trouble
from turnout.model.result import ScoredPlan, Wait
from turnout.results.announcements import Teller


def any_trouble(seed, **switches):
    nature = (None, "no_stop", "speed_limit", "failure")[seed % 4]
    return (
        random_trouble(seed, nature, **switches) if nature else random_situation(seed, **switches)
    )


def teller(situation, plan, before=None, *, waits=(), loads=None):
    """Of a plan that is written by hand, and so has no scores."""
    scored = ScoredPlan.model_construct(**dict(plan), trapped=(), waits=waits, loads=loads or {})
    return Teller(situation, scored, before)


def until_reopening(service, station):
    return Wait.model_construct(service=service, stations=(station,), until_reopening=True)


def said(teller, station, time="00:00"):
    return [each.text for each in teller.notice(station, at(time)).announcements]
