"""The way in: a situation's crews, put on one timed day after another."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache

from turnout.crews.day import CrewDay, PublishedDay
from turnout.crews.orders_in_force import as_adopted, as_booked
from turnout.crews.repair import Policy, Repair, Routes
from turnout.crews.roster import Roster
from turnout.crews.shift import Limits, Shift
from turnout.crews.trips import Key, Loads, Stretch
from turnout.model.duty import Duty
from turnout.model.movement import Movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation

_USUAL = Policy()


class CrewPlanner:
    """Keep one for a situation: it lays out the published duties once. Threads may share it."""

    def __init__(self, situation: Situation, loads: Loads = lambda *_: 0) -> None:
        case, self._situation = situation.case, situation
        self._day = PublishedDay(situation, loads)
        self._duties, self._published = self._day.terms.duty, as_booked(case)
        plan = (situation.working and situation.working.adopted) or Plan()
        adopted = as_adopted(case, plan, self._duties)
        self._booked = self._published | adopted
        self._adopted = adopted.keys()
        self._were_out = {duty.duty for duty in plan.duties if duty.is_out}
        self._on: dict[str, list[str]] = defaultdict(list)
        for name, legs in self._booked.items():
            for leg in legs:
                self._on[leg.name].append(name)
        self._absences: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for each in situation.disruption.missing_drivers:
            self._absences[each.duty].append((each.start, each.back_at(case)))
        self._refused = {ban.duty for ban in situation.locks.bans if ban.duty}
        self._special = {*adopted, *self._absences, *self._refused} & self._duties.keys()
        self._usual_day = CrewDay(self._day, (), ())
        self._usual = cache(lambda name: self._shift(name, self._usual_day, ()))
        self._out = cache(self._choose_out)

    def _shift(self, name: str, day: CrewDay, out: Collection[str]) -> Shift:
        absences = [(0, math.inf)] if name in out else self._absences.get(name, [])
        only = [leg for leg in self._published[name] if leg.role == "drive"]
        limits = Limits(absences, only if name in self._refused else None)
        return Shift(self._duties[name], self._booked[name], day, limits)

    def crew(
        self,
        services: Iterable[Movement],
        cancelled: Collection[str] = (),
        policy: Policy = _USUAL,
        wishes: Mapping[str, Sequence[Key]] | None = None,
        must_run: frozenset[Key] = frozenset(),
    ) -> Roster:
        """`services` are all that is not as published. `wishes` are an earlier roster's."""
        services = list(services)
        day, out, wishes = (
            CrewDay(self._day, services, cancelled),
            self._out(policy.seed),
            wishes or {},
        )
        touched = {duty for name in day.changed for duty in self._on.get(name, ())}
        others = (touched | self._special | out) - wishes.keys()
        shifts = {name: self._shift(name, day, out) for name in (*wishes, *sorted(others))}

        @cache
        def everybody(job: str) -> list[Shift]:
            own = (name for name, duty in self._duties.items() if duty.job == job)
            return [s for name in own if not (s := shifts.get(name) or self._usual(name)).is_gone]

        changed = [p for own in day.changed.values() for trip in own for p in trip.pieces]
        routes: Routes = {}
        left, waits, work = {}, list[Stretch](), 15 * len(changed)
        for job in dict.fromkeys(duty.job for duty in self._duties.values()):
            own = [shift for shift in shifts.values() if shift.duty.job == job]
            wished = {
                s: _pieces(day, wishes[s.duty.id]) if s.duty.id in wishes else s.own for s in own
            }
            needed = [p for p in changed if job in p.jobs and p.departure >= day.now]
            # A train that the working plan did not run may be back, as published.
            usual = (
                leg
                for n in self._adopted
                if self._duties[n].job == job
                for leg in self._published[n]
            )
            back = (p for leg in usual if leg.role == "drive" for p in leg.pieces(day, job))
            needed += (piece for piece in back if piece.departure >= day.now)
            repair = Repair(day, lambda job=job: everybody(job), policy, must_run)  # type: ignore[misc]
            repair.run(wished, [*needed, *(piece for shift in own for piece in shift.own)])
            routes |= repair.routes
            left[job], waits, work = repair.open, waits + repair.waits, work + repair.work

        def again(more: Sequence[Movement], wishes: Mapping[str, Sequence[Key]]) -> Roster:
            hasty = policy._replace(haste=math.inf)
            return self.crew([*services, *more], cancelled, hasty, wishes, must_run)

        return Roster(day, routes, left, waits, out, self._published, everybody, work, again)

    def _choose_out(self, seed: int) -> frozenset[str]:
        """Those that are out already, then those that carry the fewest, spread over the day."""
        chosen: list[Duty] = []
        policy, case = Policy(seed=seed), self._situation.case

        def loss(duty: Duty) -> float:
            own = self._usual(duty.id).own
            carried = sum((10 + piece.load) * (piece.arrival - piece.departure) for piece in own)
            meanwhile = sum(
                each.depot == duty.depot and each.start < duty.end and duty.start < each.end
                for each in chosen
            )
            return (
                (duty.id not in self._were_out) * carried * policy.luck(duty.id) * (2 + meanwhile)
            )

        for trouble in self._situation.disruption.duties_out:
            free = [
                duty
                for duty in trouble.among(case)
                if duty not in chosen and duty.id not in self._absences
                if not self._usual(duty.id).done
            ]
            for _ in range(min(trouble.duties, len(free))):
                chosen.append(free.pop(min(range(len(free)), key=lambda n: loss(free[n]))))
        return frozenset(duty.id for duty in chosen)


def _pieces(day: CrewDay, keys: Sequence[Key]) -> list[Stretch]:
    own = ((key, trip) for key in keys for trip in day.trips(key[0]))
    return [p for key, trip in own for p in trip.pieces if p.key == key and p.departure >= day.now]
