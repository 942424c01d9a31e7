"""What is left of the budget for one program."""

import math
from typing import Protocol


class Share(Protocol):
    @property
    def seconds(self) -> float: ...

    @property
    def evaluations(self) -> float: ...

    def is_spent(self) -> bool: ...

    def count(self, evaluations: int) -> None: ...


class _Unlimited:
    seconds = evaluations = math.inf

    def is_spent(self) -> bool:
        return False

    def count(self, evaluations: int) -> None:
        pass


UNLIMITED: Share = _Unlimited()
