"""What a solve started from has a list for each kind of trouble, and may have several cuts."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

jobs = sa.table("jobs", sa.column("id", sa.Integer), sa.column("start", sa.JSON))


def upgrade() -> None:
    database = op.get_bind()
    for job_id, start in database.execute(sa.select(jobs).where(jobs.c.start.is_not(None))).all():
        if start:
            start["disruption"] = _by_kind(start["disruption"])
            database.execute(jobs.update().where(jobs.c.id == job_id).values(start=start))


def _by_kind(disruption: dict[str, Any]) -> dict[str, Any]:
    lists: dict[str, list[Any]] = {
        "closures": [],
        "no_stops": [],
        "speed_limits": [],
        "failures": [],
    }
    for closure in disruption.pop("closures", ()):
        if failure := closure.pop("failure", None):
            lists["failures"].append(closure | failure)
        elif closure.get("no_stop"):
            lists["no_stops"].append(closure)
        else:
            lists["speed_limits" if closure.get("tracks") == 0 else "closures"].append(closure)
    cut = disruption.pop("fleet", None)
    return disruption | lists | {"cuts": [cut] if cut else []}
