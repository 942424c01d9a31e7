"""The situation from which a later solve starts: the present, under the plan that was adopted."""

from turnout.replanning.history import as_run
from turnout.replanning.now import carried_on, caught_up, present
from turnout.replanning.refusals import Refusal, refusal_of
from turnout.replanning.versions import moved_to

__all__ = ["Refusal", "as_run", "carried_on", "caught_up", "moved_to", "present", "refusal_of"]
