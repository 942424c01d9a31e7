"""What a dispatcher insists on, and rules out."""

from typing import Literal

from turnout.model.action import Action, ActionKind, Step
from turnout.model.value import Value, omitted_if


class Ban(Value):
    """No plan may have such an action."""

    kind: Literal[ActionKind, "crew"]
    """That of the action. With `crew`, the `duty` works no train but its published ones."""
    duty: str | None = omitted_if(None)
    trains: tuple[str, ...] = ()
    """Empty means any."""
    stations: tuple[str, ...] = ()
    """Empty means anywhere. For an added service, they are its two ends."""
    text: str = ""

    @property
    def is_on_standing(self) -> bool:
        """A ban on holds that names a station also keeps trains from waiting there for the line."""
        return self.kind == "hold" and bool(self.stations)


class Locks(Value):
    steps: tuple[Step, ...] = ()
    """Every plan has them, in whatever actions."""
    bans: tuple[Ban, ...] = ()
    is_chosen: bool = omitted_if(False)
    """The dispatcher's own plan is recommended as it is, whatever a search finds."""

    def __bool__(self) -> bool:
        return bool(self.steps or self.bans)

    @property
    def allow_taxis(self) -> bool:
        return all(ban.kind != "taxi" for ban in self.bans)

    def held(self, action: Action) -> list[Step]:
        """Those of the action's steps that are locked."""
        return [step for step in action.steps if step in self.steps]
