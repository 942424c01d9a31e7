"""Planning a day again, for all that is open on it."""

import datetime as dt

from app.jobs.store.tables import JobRow
from app.live.railway import Railway, Reported, railway
from app.shared.settings import Settings
from app.shared.store.database import ConflictError, Store
from app.solves.queue import solve_again
from app.solves.solve_order import USUAL, SolveOrder
from app.solves.start_point import to_plan_for
from turnout.formats.carrying import has_no_end, periods


def plan_again(
    store: Store,
    settings: Settings,
    network_id: int,
    by: str,
    day: dt.date | None = None,
    order: SolveOrder = USUAL,
) -> JobRow:
    now = railway(store, network_id, day)
    if (lead := leading(now)) is None:
        raise ConflictError(f"Nothing is open on {now.day:%A} {now.day} to plan for.")
    return solve_again(store, settings, lead.row.id, order, by, now.day)


def leading(now: Railway) -> Reported | None:
    """The report that a solve of them all is filed under: the newest that is not over."""
    adopted = {each.incident.id for each in now.adopted}

    def rank(each: Reported) -> tuple[bool, int]:
        own = periods(each.placed.on_the_day)
        goes_on = any(has_no_end(period) or period.end > (now.minute or 0) for period in own)
        return goes_on or not own or each.incident.id in adopted, each.incident.changed.id

    return max(to_plan_for(now, now.minute), key=rank, default=None)
