"""How delay plans are weighed."""

from typing import Self

from turnout.model.settings import Settings
from turnout.search.merits import Merits, Scale

_HARM_PER_SLOWNESS = 5
_SOONER = 0.2
_SOONER_MINUTES = 5


class DelayScale(Scale):
    """A delay costs passengers little, so even a sound short-turn may double what they lose."""

    @classmethod
    def against(cls, settings: Settings, hold: Merits) -> Self:
        least = {"least_minutes_per_decision": settings.delays.least_minutes_per_decision}
        return cls.of(settings.recommendation.model_copy(update=least), hold, hold)

    def is_sensible(self, plan: Merits, balanced: Merits) -> bool:
        """Passengers may lose the delay's worth again for each fifth of it that is cut short."""
        sooner = max(0, self.slowness(balanced) - self.slowness(plan))
        return self.harm(plan) <= self.harm(balanced) + _HARM_PER_SLOWNESS * sooner

    def is_clearly_sooner(self, plan: Merits, balanced: Merits) -> bool:
        sooner = balanced.disturbed_minutes - plan.disturbed_minutes
        is_much = sooner >= max(_SOONER_MINUTES, _SOONER * balanced.disturbed_minutes)
        return is_much or super().is_clearly_sooner(plan, balanced)
