"""Whatever a control room does, over two days, there is one picture of it."""

import datetime as dt
from random import Random

import pytest

from tests.app.running import Running, runs_over
from tests.app.sqlite_only import database_url as database_url
from tests.live.small_feeds import feed, late, update
from turnout.model.clock import format_minute, parse_time


class ControlRoom:
    def __init__(self, desk, dice):
        self.desk, self.api, self.dice = desk, desk.api, dice

    @property
    def now(self):
        return parse_time(self.desk.state()["clock"]) // 60 * 60

    def post(self, address, **options):
        """It may be refused, with a reason, but never fail."""
        answer = self.api.post(address, **options)
        assert answer.is_success or answer.status_code in (409, 422), answer.text
        return answer.json() if answer.is_success else None

    def open(self):
        ids = self.api.read("/networks/1/now")["open_disruption_ids"]
        return f"/disruptions/{self.dice.choice(ids)}" if ids else None

    def trouble(self):
        dice, now = self.dice, self.now
        start = now + 60 * dice.choice([0, 0, -10, 20])
        end = dice.choice([None, now + 60 * dice.randint(25, 70)])
        period = {"start": format_minute(start), "end": end and format_minute(end)}
        stretch = {"between": list(dice.choice(["AB", "BC", "CD", "DE"]))} | period
        train = dice.choice([t for t in self.desk.case.trains if now < t.departure][:4] or [None])
        kinds = [{"closures": [stretch]}, {"speed_limits": [stretch | {"speed_kmh": 30}]}]
        if train:
            kinds.append(
                {"delays": [{"train": train.id, "station": train.calls[0].station, "minutes": 9}]}
            )
        return {"now": format_minute(now)} | dice.choice(kinds)

    def report(self):
        self.desk.report(self.trouble())

    def what_if(self):
        before = self.desk.picture.log()
        self.desk.solve(self.desk.report(self.trouble(), "what-ifs"), evaluations=5)
        assert self.desk.picture.log() == before

    def amend(self):
        if report := self.open():
            self.post(f"{report}/amend", json=self.trouble())

    def close(self):
        if report := self.open():
            self.post(f"{report}/close")

    def plan(self):
        """What is adopted keeps to every closure that is open."""
        if not (job := self.post("/networks/1/solves")):
            return
        self.desk.work()
        address = f"/jobs/{job['id']}"
        assert self.api.read(address)["state"] == "done", self.api.read(address)
        if self.desk.adopt(address).is_success:
            situation, result = self.desk.solved(address)
            plan = result.plan(result.recommended[0].plan)
            for each in self.api.read("/networks/1/now")["open_disruption_ids"]:
                row = self.api.read(f"/disruptions/{each}")
                for closure in (
                    row["content"].get("closures", ()) if row["day"] == job["day"] else ()
                ):
                    start = max(closure["start"], format_minute(self.now))
                    end = closure.get("end", format_minute(self.now + 900))
                    assert not runs_over(plan, situation.case, *closure["between"], start, end)

    def withdraw(self):
        if working := self.desk.state()["working"]:
            assert self.post(f"/adoptions/{working['id']}/withdraw")

    def mark(self):
        if orders := self.desk.picture.orders():
            state = self.dice.choice(["given", "acknowledged", "done", "refused"])
            order = self.dice.choice(orders)["id"]
            self.post(f"/networks/1/orders/{order}", json={"state": state, "reason": "No driver"})

    def edit(self):
        edit = {"station": self.dice.choice("BCD"), "turn": self.dice.random() < 0.5}
        self.api.patch("/networks/1/edits", json={"stations": [edit]}).raise_for_status()

    def hear(self):
        under_way = [
            t for t in self.desk.case.trains if t.departure < self.now < t.calls[3].departure
        ]
        delays = (
            update(t.id, late(t.calls[3].station, 60 * self.dice.randint(0, 12))) for t in under_way
        )
        content = feed(*delays, timestamp=int(self.desk.wall.now().timestamp()))
        assert self.post("/networks/1/live", content=content)

    def wait(self):
        self.desk.wall.set(
            self.desk.wall.now() + dt.timedelta(minutes=self.dice.choice([1, 4, 20]))
        )


STEPS = (
    *["report", "plan", "plan", "mark", "wait"] * 2,
    "what_if",
    "amend",
    "close",
    "withdraw",
    "edit",
    "hear",
)


@pytest.mark.parametrize("seed", range(2))
def test_now_the_log_the_sheets_and_the_feeds_always_agree(api, wall, seed, caplog):
    desk = Running(api, wall, hours=(6, 12))
    room = ControlRoom(desk, Random(seed))
    for day in "2026-03-10", "2026-03-11":
        desk.at("06:40", day)
        for step in "report", "plan", *room.dice.choices(STEPS, k=12):
            getattr(room, step)()
            desk.picture.check()
    assert desk.said("plan.adopted") and len(desk.said("day.started")) == 1
    assert not [record for record in caplog.records if record.levelname in ("WARNING", "ERROR")]
