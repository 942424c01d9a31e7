"""`cancellation`: a train does not run where it is reported as cancelled."""

from collections.abc import Iterator

from turnout.model.movement import as_published
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    for cancellation in day.situation.disruption.cancellations:
        train, runs = day.case.train[cancellation.train], cancellation.runs(day.case)
        for movement in day.services_of.get(train.id, [as_published(train)]):
            visits = (v for v in movement.visits[:-1] if not day.is_past(v.departure))
            if visit := next((v for v in visits if v.position in runs), None):
                yield Breach(
                    f"{day.words.train(train)} leaves {day.words.station(visit.station)} at "
                    f"{clock(visit.departure)}, but is reported as cancelled there",
                    [movement.id],
                    [visit.station],
                    visit.departure,
                )
