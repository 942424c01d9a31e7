"""A railway that is running: a feed, a wall clock that the test sets, and a desk."""

from itertools import pairwise

from app.days.keeper import Keeper
from tests.app.api_client import created
from tests.app.desk import Desk
from tests.app.feed import DATE, feed
from tests.app.picture import Picture
from tests.app.visitors import at_the_machine
from tests.builders import at
from turnout.model.movement import movements

ZONE = "Europe/Zurich"


class Running(Desk):
    """Alder to Elm, with a train each way every 20 minutes from 06:00 until after midnight."""

    def __init__(self, api, wall, day=DATE, demand=None, days=30, hours=(6, 25)):
        self.api, self.wall, self.store, self.network = (
            api,
            wall,
            api.app.state.store,
            "/networks/1",
        )
        self.at("05:00", day)
        files = {"feed": ("valley.zip", feed(first=day, days=days, hours=hours))}
        files |= {"demand": ("counts.csv", demand)} if demand else {}
        self.done(api.post("/imports", files=files, data={"date": day}))
        self.client = at_the_machine(api.app)
        self.picture = Picture(self.client, 1)

    @property
    def timetable(self):
        return self.api.read(f"/timetables/{self.state()['timetable_id']}")

    @property
    def case(self):
        return self.store.case(self.state()["timetable_id"])

    def at(self, time, day=None):
        self.day = day or self.day
        self.wall.set(f"{self.day} {time}", ZONE)

    def report(self, written, door="disruptions"):
        return created(self.api.post(f"/timetables/{self.timetable['id']}/{door}", json=written))

    def close_line(self, a="B", b="C", now=None, **more):
        now = now or self.state()["clock"]
        return self.report({"now": now, "closures": [{"between": [a, b], **more}]})

    def plan(self, disruption, plan="rule_of_thumb", day=None):
        """Solves and adopts. It gives the job."""
        query = f"?day={day}" if day else ""
        job = self.done(self.api.post(f"{disruption}/solves{query}", json={"evaluations": 10}))
        created(self.adopt(job, plan))
        return job

    def mark(self, order, state, **more):
        return self.api.post(f"{self.network}/orders/{order['id']}", json={"state": state, **more})

    def keep(self):
        Keeper(self.store, self.api.app.state.settings).look()

    def said(self, *kinds):
        return [each for each in self.picture.log() if each["kind"] in kinds]


def runs_over(plan, case, a, b, start, end):
    """The trains that set out over that section in the period."""
    return [
        each.id
        for each in movements(case, plan)
        for here, there in pairwise(each.visits)
        if {here.station, there.station} == {a, b} and each.kind != "bus"
        if at(start) <= here.departure < at(end)
    ]
