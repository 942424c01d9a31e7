"""`crews`: every train has its crew all the way, and every duty can be worked."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from turnout.model.clock import format_minute
from turnout.model.crew_terms import crew_terms
from turnout.model.duty import DRIVER, Duty, Leg, PlannedDuty, Work
from turnout.model.joins import joined_runs
from turnout.model.movement import Movement, as_published
from turnout.model.plan import Plan
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.words import count, duration


class _Leg(NamedTuple):
    role: str
    origin: str
    destination: str
    departure: int
    arrival: int
    on: Movement | None = None
    first: int = 0
    last: int = 0

    @property
    def train(self) -> str | None:
        return self.on.train.id if self.on and self.on.train else None


def check(day: Day) -> Iterator[Breach]:
    if day.case.duties:
        yield from _Crews(day.with_moves).breaches()


class _Crews:
    def __init__(self, day: Day) -> None:
        self._day, self._terms, self._words = day, crew_terms(day.case), day.words
        self._now, self._listed = day.situation.now or 0, {d.duty: d for d in day.plan.duties}
        self._by_id = {movement.id: movement for movement in day.planned}
        self._driven: dict[tuple[str, str], set[int]] = defaultdict(set)
        """By job and service: the runs that somebody works."""
        self._absences: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for each in day.situation.disruption.missing_drivers:
            self._absences[each.duty].append((each.start, each.back_at(day.case)))
        adopted = (day.situation.working and day.situation.working.adopted) or Plan()
        self._ordered = {d.duty: d for d in adopted.duties}
        self._train_of = {each.id: each.train for each in adopted.with_moves.services}

    def breaches(self) -> Iterator[Breach]:
        day, changed = self._day, self._day.services_of.keys()
        for name in self._listed.keys() - self._terms.duty.keys():
            yield Breach(f"there is no duty {name}")
        trains = {*changed, *(t.id for t in day.case.trains if t.joined in changed)}
        trains |= {day.case.train[name].joined or name for name in changed}
        for duty in day.case.duties:
            own = {leg.train for leg in duty.legs if leg.train}
            if duty.id in self._listed or duty.id in self._absences or own & changed:
                trains |= own
                yield from self._of_duty(duty)
            else:
                for leg in (leg for leg in duty.legs if leg.role == "drive"):
                    self._driven[duty.job, leg.train or ""].update(range(leg.first, leg.last))
        unchanged = (as_published(day.case.train[name]) for name in sorted(trains - changed))
        for movement in *day.planned, *unchanged:
            yield from self._without_a_crew(movement) if movement.kind != "bus" else ()
        yield from self._too_few_out()

    def _parts(self, train: str) -> list[Movement]:
        parts = self._day.services_of.get(train)
        return [as_published(self._day.case.train[train])] if parts is None else parts

    def _of_duty(self, duty: Duty) -> Iterator[Breach]:
        legs: list[_Leg] = []
        planned = self._listed.get(duty.id)
        for written in planned.legs if planned else duty.legs:
            before = legs[-1] if legs else None
            if isinstance(written, Work):
                legs += self._as_published(written, before, duty)
            elif leg := self._as_planned(written, before, duty):
                legs.append(leg)
            else:
                way = f"from {written.origin} to {written.destination}"
                means = written.service or "a taxi"
                yield Breach(f"duty {duty.id} has a leg {way} that {means} does not make")
        for leg in (leg for leg in legs if leg.on and leg.role == "drive"):
            self._driven[duty.job, leg.on.id if leg.on else ""].update(range(leg.first, leg.last))
        faults = [*self._continuity(duty, legs), *self._driving(duty, legs), *self._end(duty, legs)]
        faults += self._call_out(duty, planned, legs)
        faults += self._past(duty, legs) if planned else ()
        for leg, text, is_excused in faults:
            services = [leg.on.id] if leg.on else []
            yield Breach(
                f"duty {duty.id} {text}", services, [leg.origin], leg.departure, is_excused
            )

    def _as_published(self, work: Work, before: _Leg | None, duty: Duty) -> Iterator[_Leg]:
        """On whatever runs of its train. What is missing shows as a gap."""
        if work.train is None:
            leaves = max(work.start, self._ready(before, None, duty))
            yield _Leg(
                "taxi", work.origin, work.destination, leaves, leaves + work.end - work.start
            )
            return
        for part in self._parts(work.train):
            positions = [visit.position for visit in part.visits]
            own = [
                n for n, p in enumerate(positions) if p is not None and work.first <= p <= work.last
            ]
            if own[1:]:
                yield _on(work.role, part, own[0], own[-1])

    def _as_planned(self, leg: Leg, before: _Leg | None, duty: Duty) -> _Leg | None:
        case = self._day.case
        if leg.role == "taxi":
            if leg.service or not case.network.station.keys() >= {leg.origin, leg.destination}:
                return None
            leaves = self._first_taxi(leg, before, duty) if leg.departure is None else leg.departure
            least = self._terms.by_road(leg.origin, leg.destination)
            arrives = leaves + (least or 0) if leg.arrival is None else leg.arrival
            return _Leg("taxi", leg.origin, leg.destination, leaves, arrives)
        movement, name = self._by_id.get(leg.service or ""), leg.service or ""
        if movement is None and name in case.train and name not in self._day.services_of:
            movement = as_published(case.train[name])
        visits = movement.visits if movement else ()
        options = [
            _on(leg.role, movement, first, last)
            for first, a in enumerate(visits)
            if movement and a.station == leg.origin
            for last, b in enumerate(visits)
            if last > first and b.station == leg.destination
        ]
        exact = [o for o in options if (o.departure, o.arrival) == (leg.departure, leg.arrival)]
        in_time = [o for o in options if before is None or o.departure >= before.arrival]
        return next(iter(exact or in_time or options), None)

    def _ready(self, before: _Leg | None, leg: _Leg | None, duty: Duty) -> int:
        if before is None:
            return duty.ready
        if leg and leg.on and before.on and leg.on.id == before.on.id:
            return before.arrival
        change = self._terms.change(before.train, leg.train if leg else None, before.destination)
        return before.arrival + change

    def _said(self, leg: _Leg) -> str:
        return self._words.service(leg.on) if leg.on else "its taxi"

    def _continuity(self, duty: Duty, legs: list[_Leg]) -> Iterator[tuple[_Leg, str, bool]]:
        station = self._words.station
        for before, leg in zip([None, *legs], legs, strict=False):
            if leg.departure < self._now:
                continue
            here, ready = (
                before.destination if before else duty.depot,
                self._ready(before, leg, duty),
            )
            if here != leg.origin:
                needs = f"{self._said(leg)} needs it at {station(leg.origin)}"
                yield leg, f"is at {station(here)}, but {needs}", False
            elif leg.departure < ready:
                late = duration(ready - leg.departure)
                yield leg, f"is {late} too late for {self._said(leg)} at {station(here)}", False
            least = self._terms.by_road(leg.origin, leg.destination) if leg.on is None else 0
            if least is None or leg.arrival - leg.departure < least:
                yield leg, f"cannot be at {station(leg.destination)} by taxi so soon", False
        for leg in (leg for leg in legs if leg.on):
            for index, time in (leg.first, leg.departure), (leg.last, leg.arrival):
                assert leg.on is not None
                if time >= self._now and not self._can_change(leg.on, index, leg.role):
                    where = station(leg.on.visits[index].station)
                    yield leg, f"cannot join or leave {self._said(leg)} at {where}", False

    def _told(self, duty: Duty) -> list[tuple[str | None, str]]:
        """Its legs as published and as ordered: the service, or None for a taxi, and where to."""
        ordered = self._ordered[duty.id].legs if duty.id in self._ordered else ()
        published = [(work.train, work.destination) for work in duty.legs]
        return published + [(leg.service, leg.destination) for leg in ordered]

    def _past(self, duty: Duty, legs: list[_Leg]) -> Iterator[tuple[_Leg, str, bool]]:
        """Until now it has done as it was told. It may have needed a taxi for that."""
        past, told = [leg for leg in legs if leg.departure < self._now], self._told(duty)
        trains = {self._train_of.get(service, service) for service, _ in told if service}
        for leg in past:
            is_excused = leg is not past[-1] or (None, leg.destination) in told
            if not (leg.train in trains if leg.on else is_excused):
                yield leg, f"was not told in time of {self._said(leg)}, which has left", False

    def _first_taxi(self, leg: Leg, before: _Leg | None, duty: Duty) -> int:
        """When one with no times leaves: as soon as it can, and if it is new, not in the past."""
        ready = self._ready(before, None, duty)
        if not self._now or (None, leg.destination) in self._told(duty):
            return ready
        is_called_out = duty.is_standby and duty.id not in self._ordered
        return max(ready, self._now + self._terms.notice * is_called_out)

    def _can_change(self, movement: Movement, index: int, role: str) -> bool:
        visit, train = movement.visits[index], movement.train
        if index in (0, len(movement.visits) - 1):
            return True
        if visit.stops and (role == "ride" or visit.station in self._terms.relief_stations):
            return True
        if train is None or visit.position is None:
            return False
        is_usual = role == "ride" or (train.id, visit.position) in self._terms.handovers
        return is_usual and (visit.stops or not train.calls[visit.position].stops)

    def _is_aboard(self, leg: _Leg, legs: list[_Leg]) -> bool:
        """A driver who is on a train at `now` cannot always be relieved in time."""
        own = (e for e in legs if e.role == "drive" and e.on and leg.on and e.on.id == leg.on.id)
        return any(each.departure < self._now for each in own)

    def _driving(self, duty: Duty, legs: list[_Leg]) -> Iterator[tuple[_Leg, str, bool]]:
        terms, rested, free = self._terms, duty.start, duty.ready
        least, longest = terms.least_break(duty), terms.longest_spell(duty)
        for leg in legs:
            rested, free = leg.departure if leg.departure - free >= least else rested, leg.arrival
            if leg.role != "drive" or leg.on is None or leg.arrival < self._now:
                continue
            if leg.arrival - rested > longest:
                spell = duration((leg.arrival - rested) // 60 * 60)
                text = f"has had no break for {spell} when it leaves {self._said(leg)}"
                yield leg, text, self._is_aboard(leg, legs)
            visits = leg.on.visits
            reliefs = (
                n for n in range(leg.first, leg.last) if self._can_change(leg.on, n, "drive")
            )
            onward = [n for n in reliefs if visits[n].departure >= self._now]
            runs = range(onward[0], leg.last) if onward else ()
            sections = {frozenset((visits[n].station, visits[n + 1].station)) for n in runs}
            if onward and not terms.knows(terms.school(duty), sections, leg.on.unit_type):
                yield leg, f"does not know the route or the unit of {self._said(leg)}", False
            periods = self._absences.get(duty.id, ())
            if any(a <= visits[n].departure < b for n in onward for a, b in periods):
                yield leg, f"has nobody to work {self._said(leg)}", False

    def _end(self, duty: Duty, legs: list[_Leg]) -> Iterator[tuple[_Leg, str, bool]]:
        if not legs or duty.id in self._absences:
            return
        last, driven = legs[-1], [leg for leg in legs if leg.role == "drive"]
        if last.destination != duty.home:
            is_cut_off = self._terms.by_road(last.destination, duty.home) is None
            text = f"ends at {self._words.station(last.destination)}, with no way home"
            yield (
                last,
                text,
                is_cut_off or max(last.arrival, duty.due + self._terms.overtime) < self._now,
            )
        elif (over := last.arrival - duty.due) > self._terms.overtime and last.arrival >= self._now:
            text = f"is home at {format_minute(last.arrival)}, after {over // 60} min of overtime"
            yield last, text, not driven or self._is_aboard(driven[-1], legs)

    def _call_out(
        self, duty: Duty, planned: PlannedDuty | None, legs: list[_Leg]
    ) -> Iterator[tuple[_Leg, str, bool]]:
        is_new = planned and duty.is_standby and duty.id not in self._ordered
        if is_new and legs and self._now and legs[0].departure < self._now + self._terms.notice:
            yield (
                legs[0],
                f"is on standby, and needs {duration(self._terms.notice)} of notice",
                False,
            )

    def _without_a_crew(self, movement: Movement) -> Iterator[Breach]:
        """Nothing can be done about a train that has left, until it comes to a relief station."""
        visits, lacking, has_left = movement.visits, defaultdict[str, list[int]](list), True
        for run, visit in enumerate(visits[:-1]):
            has_left &= visit.departure < self._now or not self._can_change(movement, run, "drive")
            for job in () if has_left else self._needed(movement, run):
                lacking[job] += [run] * (run not in self._driven[job, movement.id])
        for job, runs in ((job, runs) for job, runs in lacking.items() if runs):
            a, b = visits[runs[0]], visits[runs[-1] + 1]
            where = self._words.between(a.station, b.station)
            text = f"{self._words.service(movement)} has no {job} {where}"
            can_wait = movement.id in self._day.moves
            yield Breach(text, [movement.id], [a.station, b.station], a.departure, can_wait)

    def _needed(self, movement: Movement, run: int) -> set[str]:
        """What it has as published, or had from the train that it was joined to."""
        terms, train = self._terms, movement.train
        if train is None:
            jobs = terms.jobs_on(movement.line) if movement.line else {DRIVER}
            return {job for job in jobs if movement.kind == "train" or job == DRIVER}
        a, b = (visit.position for visit in movement.visits[run : run + 2])
        worked = terms.worked.get(train.id, {})
        if a is None or b != a + 1:
            return set(worked)
        jobs = {job for job, runs in worked.items() if a in runs}
        if twin := joined_runs(self._day.case).get((train.id, a)):
            made = ({visit.position for visit in part.visits} for part in self._parts(twin[0]))
            if not any({twin[1], twin[1] + 1} <= positions for positions in made):
                jobs |= {j for j, runs in terms.worked.get(twin[0], {}).items() if twin[1] in runs}
        return jobs

    def _too_few_out(self) -> Iterator[Breach]:
        for trouble in self._day.situation.disruption.duties_out:
            among = [d for d in trouble.among(self._day.case) if d.id not in self._absences]
            out = sum(d.id in self._listed and not self._listed[d.id].legs for d in among)
            free = sum(d.legs[0].start >= self._now and d.id not in self._ordered for d in among)
            if out < min(trouble.duties, free):
                wanted = count(trouble.duties, "duty is", "duties are")
                yield Breach(f"{wanted} out, but the plan does without only {out}")


def _on(role: str, movement: Movement, first: int, last: int) -> _Leg:
    a, b = movement.visits[first], movement.visits[last]
    return _Leg(role, a.station, b.station, a.departure, b.arrival, movement, first, last)
