"""Passing a plan on: its orders to the staff, its timetable to programs, its news to stations."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.adoption.working_plan import railway_of
from app.live.railway import Railway
from app.orders.orders import Order, as_ordered, orders_of, place_of
from app.shared.orders import orders
from app.shared.store.database import NotFoundError, Store
from app.solves import solves
from app.solves.solves import Solve, sound_plan
from turnout.live import exports
from turnout.model.action import Action
from turnout.model.notice import Notice, StationSheet
from turnout.model.result import ScoredPlan, Wait
from turnout.results.announcements import Teller
from turnout.results.recipients import Subject


@dataclass(frozen=True)
class Handout:
    solve: Solve
    plan: ScoredPlan
    now: Railway
    follows: AdoptionRow | None
    """The working plan that its solve started from."""

    @property
    def adoption(self) -> AdoptionRow | None:
        """None unless it is the working plan."""
        return _if_working(self.now, self.solve, self.plan.id)

    @property
    def orders(self) -> list[Action]:
        return orders(self.plan)

    @property
    def given(self) -> list[Action]:
        return [action for action in self.plan.actions if action.given]

    @property
    def holds(self) -> list[Wait]:
        """Those that the plan before did not ask for."""
        known = set(map(as_ordered, self._earlier_holds))
        return [wait for wait in self.plan.holds if as_ordered(wait) not in known]

    @property
    def standing_holds(self) -> list[Wait]:
        new = self.holds
        return [wait for wait in self.plan.holds if wait not in new]

    @property
    def lifted_holds(self) -> list[Wait]:
        """Those of the plan before, of trains that no longer wait there."""
        still, now = {place_of(wait) for wait in self.plan.waits}, self.solve.situation.now or 0
        return [w for w in self._earlier_holds if w.end > now and place_of(w) not in still]

    @cached_property
    def tracked(self) -> list[Order]:
        """Of the working plan: its orders, with how far each has got."""
        adoption = self.adoption
        return orders_of(self.now.store, self.now.state, adoption.id) if adoption else []

    @property
    def taken_back(self) -> list[Order]:
        """Orders that had gone out, and that a change by hand has dropped."""
        own = (order for order in self.tracked if not isinstance(order.subject, Wait))
        return [order for order in own if order.kind == "take_back"]

    def order_for(self, subject: Subject) -> Order | None:
        return next((order for order in self.tracked if order.subject == subject), None)

    @cached_property
    def teller(self) -> Teller:
        store, before = self.now.store, None
        if self.follows:
            then = solves.situation_of(store, self.follows.job_id)
            before = Teller(then, adoptions.plan(store, self.follows.id))
        return Teller(self.solve.situation, self.plan, before)

    @property
    def start(self) -> int:
        """The working plan's announcements keep up with the clock."""
        return max(self.teller.start, (self.adoption and self.now.minute) or 0)

    def notices(self, start: int) -> list[Notice]:
        """Every station's, by its name."""
        stations = sorted(self.solve.situation.case.network.stations, key=lambda each: each.name)
        return [self.teller.notice(station.code, start) for station in stations]

    def sheet(self, station: str, start: int) -> StationSheet:
        if station not in self.solve.situation.case.network.station:
            raise NotFoundError(f"This network has no station {station}.")
        return self.teller.sheet(station, start)

    def table(self) -> bytes:
        return exports.as_csv(self.solve.situation.case, self.plan)

    def gtfs(self, agency_url: str | None = None) -> bytes:
        day = self.now.date_in_feeds
        return exports.as_gtfs(self.solve.situation.case, self.plan, day, agency_url)

    @property
    def _earlier_holds(self) -> Iterable[Wait]:
        return adoptions.plan(self.now.store, self.follows.id).holds if self.follows else ()


def handout_of(store: Store, solve: Solve, plan_id: str) -> Handout:
    """The working plan is told as it was adopted, whatever has become of its search."""
    now, start = railway_of(store, solve), solve.start
    plan = (
        adoptions.plan(store, adoption.id)
        if (adoption := _if_working(now, solve, plan_id))
        else sound_plan(store, solve, plan_id)
    )
    basis_id = adoption.follows_id if adoption else start and start.adoption_id
    follows = store.kept(AdoptionRow, basis_id) if basis_id else None
    return Handout(solve, plan, now, follows)


def _if_working(now: Railway, solve: Solve, plan_id: str) -> AdoptionRow | None:
    return now.working if now.working and now.working.is_of(solve.job.id, plan_id) else None
