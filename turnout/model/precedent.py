"""How a closure was dealt with, in terms that hold at any time of day: lines, stations, offsets."""

from turnout.model.action import ServiceKind
from turnout.model.value import Value, omitted_if


class Trip(Value):
    """A bus or a train that was added."""

    service: ServiceKind
    route: tuple[str, ...]
    offset: int
    """It left so many seconds after the train that it goes with was due into the closure."""
    line: str | None = omitted_if(None)


class Handling(Value):
    """What was done with one train that met the closure. With nothing given, it waited."""

    line: str
    hop: tuple[str, str]
    """The closed section, in its direction of travel."""
    due: int
    """Into that section, in seconds after the closure began."""
    ends_at: str | None = omitted_if(None)
    resumes_at: str | None = omitted_if(None)
    """With `ends_at`, the stretch that it did not run."""
    turns: bool = omitted_if(False)
    """It did run as far as `ends_at`. Otherwise that is where it was to start."""
    detour: tuple[str, ...] = omitted_if(())
    trips: tuple[Trip, ...] = omitted_if(())

    @property
    def waits(self) -> bool:
        return self.ends_at is None and not self.detour


class Precedent(Value):
    seconds: int
    """How long the closure lasted."""
    patterns: tuple[tuple[Handling, ...], ...]
    """One for each recommended plan, the first first."""
