from tests.builders import at
from turnout.model.result import ScoredPlan, Wait
from turnout.telling import Teller


def teller(situation, plan, before=None, *, waits=(), loads=None):
    """Of a plan that is written by hand, and so has no scores."""
    scored = ScoredPlan.model_construct(**dict(plan), trapped=(), waits=waits, loads=loads or {})
    return Teller(situation, scored, before)


def until_reopening(service, station):
    return Wait.model_construct(service=service, stations=(station,), until_reopening=True)


def said(teller, station, time="00:00"):
    return [each.text for each in teller.notice(station, at(time)).announcements]
