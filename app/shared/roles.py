"""The roles. Each may do all that those before it may."""

from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    DISPATCHER = "dispatcher"
    PLANNER = "planner"
    ADMIN = "admin"

    def includes(self, other: "Role") -> bool:
        order = list(Role)
        return order.index(self) >= order.index(other)


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    user_id: int | None
    """None while no account exists."""

    def may(self, role: Role) -> bool:
        return self.role.includes(role)


LOCAL = Caller("(local)", Role.ADMIN, None)
"""Whoever sits at the machine while no account exists. No account can have this name."""
