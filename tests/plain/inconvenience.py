"""Inconvenience, one passenger at a time, on the legs that are given for their journey."""

from itertools import combinations

from turnout.model.movement import movements
from turnout.model.plan import Plan


def rides(case, plan):
    found = {}
    for movement in movements(case, plan):
        stops = [visit for visit in movement.visits if visit.stops and movement.kind != "empty"]
        for on, off in combinations(stops, 2):
            found.setdefault((on.station, off.station), []).append((on.departure, off.arrival))
    return {leg: sorted(times) for leg, times in found.items()}


class Plain:
    """`changes` maps a journey to the station where it changes, and which leg the cut is on."""

    def __init__(self, case, changes):
        self.case, self.settings = case, case.settings.fleet
        self.published = rides(case, Plan())
        wishes = (
            self._wish(
                row,
                row.start + (2 * k + 1) * (row.end - row.start) // (2 * row.passengers),
                changes,
            )
            for row in case.demand
            for k in range(row.passengers)
        )
        self.wishes = [wish for wish in wishes if wish]
        self.as_published = self._total(Plan())

    def of(self, plan):
        return self._total(plan) - self.as_published

    def _wish(self, row, time, changes):
        via, judged = changes.get((row.origin, row.destination), (None, 0))
        legs = (
            [(row.origin, via), (via, row.destination)] if via else [(row.origin, row.destination)]
        )
        transfer, taken = 60 * self.case.settings.passengers.min_transfer_minutes, []
        for leg in legs:
            ride = next((ride for ride in self.published[leg] if ride[0] >= time), None)
            if ride is None:
                return None
            taken.append((time, ride[0]))
            time = ride[1] + transfer
        (comes, due), leg = taken[judged], legs[judged]
        times = [leaves for leaves, _ in self.published[leg]]
        place = times.index(due)
        before = due - times[place - 1] if place else times[1] - due
        after = times[place + 1] - due if place + 1 < len(times) else before
        connects = (
            taken[1][1] - transfer if via and not judged and self.settings.transfers else None
        )
        if self.settings.arrivals == "timed" and not judged:
            comes = due - (due - comes) ** 2 // max(before, due - comes)
        if self.settings.model == "schedule":
            return leg, comes, comes, 60 * self.settings.patience_minutes, None
        return leg, comes, due, after, connects

    def _total(self, plan):
        running, total = rides(self.case, plan), 0
        for leg, comes, due, gap, connects in self.wishes:
            waits = [
                max(0, leaves - due) / gap
                for leaves, arrives in running.get(leg, ())
                if leaves >= comes and (connects is None or arrives <= connects)
            ]
            total += min([1, *waits]) ** self.settings.power
        return total
