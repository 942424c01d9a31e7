"""Three days in a control room with two dispatchers, under a driven clock.

It runs on Caltrain's own feed where that is at hand, and otherwise on a made-up line.
"""

import re
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import httpx2
import pytest
from playwright.sync_api import expect

from tests.app.feed import feed
from tests.app.picture import Picture
from tests.app.server import environment, serving
from tests.browser.axe import assert_accessible
from tests.browser.conftest import PATIENCE_MS
from tests.browser.test_desk import await_diagram, press
from tests.chaos.cluster import Process
from tests.driven_clock import DrivenClock
from tests.feeds import FEEDS
from tests.services.programs import PATIENCE_SECONDS, eventually

THURSDAY, FRIDAY, SATURDAY, SUNDAY = (f"2026-02-{day}" for day in (19, 20, 21, 22))
PASSWORD = "a long enough password"


@dataclass(frozen=True)
class Line:
    feed: bytes
    zone: str
    works: tuple[str, str]
    first: tuple[str, str]
    second: tuple[str, str]


def line():
    if (caltrain := FEEDS / "caltrain" / "gtfs.zip").is_file():
        stretches = ("Belmont", "San Carlos"), ("Palo Alto", "California Avenue")
        return Line(
            caltrain.read_bytes(), "America/Los_Angeles", *stretches, ("Millbrae", "San Bruno")
        )
    valley = feed(first=THURSDAY, days=5, hours=(6, 25))
    return Line(
        valley, "Europe/Zurich", ("Birch", "Cedar"), ("Alder", "Birch"), ("Cedar", "Damson")
    )


class ControlRoom:
    """Anna and Ben each have a browser. With Postgres, each also has a server."""

    def __init__(self, browser, folder, urls):
        self.line, self._folder, self._urls = line(), folder, urls
        self.clock = DrivenClock(folder / "clock", f"{THURSDAY} 14:00")
        self.anna, self.ben = (
            browser.new_page(viewport={"width": 1440, "height": 900}) for _ in "ab"
        )
        self.api = httpx2.Client(timeout=PATIENCE_SECONDS, trust_env=False)
        self.picture, self.errors, self.day = Picture(self.api, 1), [], THURSDAY
        for page in self.anna, self.ben:
            page.set_default_timeout(PATIENCE_MS)
            page.on("pageerror", self.errors.append)
            page.on("dialog", lambda dialog: dialog.accept())

    @contextmanager
    def running(self):
        settings = {"examples": False, "workers": 1, "solve_seconds": 1.5, **self._urls}
        with ExitStack() as stack:
            servers = (
                serving(self._folder, self.clock, **settings) for _ in range(1 + bool(self._urls))
            )
            addresses = [stack.enter_context(server) for server in servers]
            if self._urls:
                env = environment(self._folder, **settings) | self.clock.environment
                stack.callback(Process(["worker"], env, self._folder / "worker.log").kill)
            self._address = {self.anna: addresses[0], self.ben: addresses[-1]}
            self.api.base_url = addresses[-1]
            yield
            for page in self._address:
                page.goto("about:blank")

    def at(self, time, day=None):
        self.day = day or self.day
        self.clock.set(f"{self.day} {time}", self.line.zone)

    def open(self, page, path=""):
        page.goto(f"{self._address[page]}/networks/1{path}")
        return page

    def post(self, path, **options):
        return self.api.post(f"/api/v1{path}", **options).raise_for_status().json()

    def set_up(self):
        job = self.post(
            "/imports", files={"feed": ("gtfs.zip", self.line.feed)}, data={"date": THURSDAY}
        )
        eventually(lambda: self.api.get(f"/api/v1/jobs/{job['id']}").json()["state"] == "done")
        self.post("/users", json={"name": "chief", "role": "admin", "password": PASSWORD})
        self.api.post("/sign-in", data={"name": "chief", "password": PASSWORD})
        for page, name in (self.anna, "anna"), (self.ben, "ben"):
            self.post("/users", json={"name": name, "role": "dispatcher", "password": PASSWORD})
            self.open(page)
            page.get_by_label("Name").fill(name)
            page.get_by_label("Password").fill(PASSWORD)
            press(page, "Sign in")
            expect(page.locator("#troubles")).to_be_visible()

    def report(self, page, stretch, **fields):
        for label, text in zip(("From station", "To station"), stretch, strict=True):
            page.get_by_label(label).fill(text)
        for name, text in fields.items():
            page.locator(f"#report [name$='-{name}'], #report [name={name}]").fill(text)
        page.get_by_role("button", name="Solve", exact=True).dblclick()
        expect(page.locator("#status")).to_have_attribute("data-state", "done")

    def adopt(self, page, plan=None):
        expect(page.locator("#status")).to_have_attribute("data-state", "done")
        if plan:
            page.goto(f"{page.url.partition('/plans')[0]}/plans/{plan}")
        press(page, "Adopt this plan")
        expect(page.locator("#order-sheet")).to_be_visible()

    def agrees(self):
        """Also on Ben's screen, which keeps itself up to date."""
        live = self.picture.check()
        if not re.search(r"/networks/1$", self.ben.url):
            self.open(self.ben)
        expect(self.ben.locator(".top .context")).to_contain_text(live["day"])
        expect(self.ben.locator("#time time")).to_have_text(live["clock"][:5])
        for each in self.api.get("/api/v1/networks/1/now").json()["open_disruption_ids"]:
            expect(self.ben.locator(f'[data-disruption="{each}"]')).to_be_visible()
        orders = self.picture.orders()
        expect(self.ben.locator("#working [data-state]")).to_have_count(len(orders))
        for order in orders[:3]:
            expect(self.ben.locator(f"#order-{order['id']}")).to_have_attribute(
                "data-state", order["state"]
            )
        return live


@pytest.fixture(params=["sqlite", "postgres and celery"])
def room(request, browser, tmp_path):
    urls = {}
    if request.param != "sqlite":
        urls["database_url"] = request.getfixturevalue("postgres").new_database()
        urls["redis_url"] = request.getfixturevalue("redis_url")
    room = ControlRoom(browser, tmp_path, urls)
    yield room
    for each in room.anna, room.ben, room.api:
        each.close()
    assert room.errors == []


def test_three_days(room):
    with room.running():
        room.at("06:30")
        room.set_up()
        works_are_entered_ahead(room)
        two_incidents_overlap(room)
        station = an_order_is_refused(room)
        the_network_is_edited(room, station)
        both_end(room)
        a_closure_is_open_at_midnight(room)
    room.at("04:05", FRIDAY)
    with room.running():
        friday_begins_with_it(room, station)
        the_works_come(room)
        thursday_is_evidence(room)


def works_are_entered_ahead(room):
    anna = room.open(room.anna, "/calendar")
    anna.get_by_label(f"Enter works on Saturday {SATURDAY}").click()
    room.report(anna, room.line.works, start="0900", end="1100", end_date=SUNDAY, cause="Works")
    room.adopt(anna)
    room.open(anna, "/calendar")
    expect(anna.locator(f"#day-{SATURDAY}")).to_contain_text("Plan adopted")
    expect(anna.locator(f"#day-{SUNDAY}")).to_contain_text("No plan adopted")
    assert_accessible(anna)
    assert room.agrees()["working"] is None
    assert "from Sat 21 Feb 09:00 until about Sun 22 Feb 11:00" in room.picture.closures()[0]
    assert {each.trip_update.trip.start_date for each in room.picture.feed("trip-updates")} == {
        "20260221"
    }


def two_incidents_overlap(room):
    room.at("07:20")
    room.report(room.open(room.anna, "/report"), room.line.first, cause="Person on the line")
    room.agrees()
    room.at("07:25")
    ben = room.open(room.ben, "/report")
    room.report(ben, room.line.second, end="0900")
    room.adopt(ben, "rule_of_thumb")
    assert room.agrees()["working"]["disruption_ids"] == [2, 3]
    assert len(room.picture.closures()) == 3


def an_order_is_refused(room):
    first, turn = [each for each in room.picture.orders() if each["kind"] == "turn"][:2]
    anna = room.open(room.anna)
    anna.locator(f"#given-{first['id']}").click()
    expect(room.ben.locator(f"#order-{first['id']}")).to_contain_text("Given at 07:25, by anna")
    room.ben.locator(f"#acknowledged-{first['id']}").click()
    expect(anna.locator(f"#order-{first['id']}")).to_contain_text("Acknowledged at 07:25, by ben")
    room.agrees()

    anna.locator(f"#refuse-{turn['id']}").click()
    assert_accessible(anna)
    anna.locator(f"#order-{turn['id']}").get_by_role("button", name="No driver").click()
    expect(room.ben.locator("#behind")).to_contain_text("Refused (No driver)")
    room.agrees()
    room.adopt(anna)
    assert room.agrees()["out_of_date"] == []
    assert turn["text"] not in [each["text"] for each in room.picture.orders()]
    actions = room.api.get("/api/v1/adoptions/2/plan").json()["actions"]
    return next(each["stations"][0] for each in actions if first["id"] == f"2-{each['id']}")


def the_network_is_edited(room, station):
    edits = {"stations": [{"station": station, "turn": False}]}
    room.api.patch("/api/v1/networks/1/edits", json=edits).raise_for_status()
    assert len(room.agrees()["out_of_date"]) == 1
    press(room.ben, "Plan again")
    room.adopt(room.ben)
    plan = room.api.get(f"/api/v1/adoptions/{room.agrees()['working']['id']}/plan").json()
    ends = (each["calls"][-1] for each in plan["services"] if each.get("kind") != "bus")
    # A train that had come in before the edit has turned there already.
    assert not [end for end in ends if end["station"] == station and end["arrival"] > "07:25:00"]


def both_end(room):
    room.at("08:30")
    assert [each["end"] for each in room.agrees()["ends_to_confirm"]] == ["08:20:00"]
    room.ben.locator(".asking").get_by_role("button", name="It has reopened").click()
    room.adopt(room.ben)
    assert room.agrees()["ends_to_confirm"] == [] and len(room.picture.closures()) == 2
    room.at("12:00")
    for left in 1, 0:
        room.open(room.anna).get_by_role("button", name="Close", exact=True).first.click()
        expect(room.anna.locator("[data-disruption]")).to_have_count(left)
        assert bool(room.agrees()["working"]) == bool(left)


def a_closure_is_open_at_midnight(room):
    room.at("23:20")
    room.report(room.open(room.anna, "/report"), room.line.first)
    room.adopt(room.anna)
    room.at("00:10", FRIDAY)
    live = room.agrees()
    assert (live["day"], live["clock"]) == (THURSDAY, "24:10:00") and live["ends_to_confirm"]


def friday_begins_with_it(room, station):
    room.open(room.anna)
    live = room.agrees()
    assert (live["day"], live["working"]) == (FRIDAY, None)
    stations = room.picture.items(f"/api/v1/timetables/{live['timetable_id']}/stations")
    assert not next(each["turn"] for each in stations if each["code"] == station)
    assert "from Thu 19 Feb 23:20 until further notice" in room.picture.closures()[1]
    room.ben.get_by_role("link", name="See the plans").click()
    room.adopt(room.ben)
    room.agrees()
    room.at("10:00")
    press(room.open(room.anna), "Close")
    expect(room.anna.locator("[data-disruption]")).to_have_count(0)
    room.agrees()


def the_works_come(room):
    room.at("08:00", SATURDAY)
    live = room.agrees()
    assert (live["day"], live["working"]["id"]) == (SATURDAY, 1)
    expect(room.ben.locator("#behind")).to_contain_text("The timetable has been changed")
    press(room.ben, "Plan again")
    room.adopt(room.ben)
    assert room.agrees()["out_of_date"] == []


def thursday_is_evidence(room):
    anna = room.open(room.anna, "/log")
    expect(anna.locator("#log")).to_contain_text("Refused (No driver)")
    assert_accessible(anna)
    anna.get_by_label("A past moment").fill(f"{THURSDAY}T07:22")
    press(anna, "Look back")
    expect(anna.locator("#troubles")).to_contain_text("No plan adopted")
    expect(anna.locator("[data-disruption]")).to_have_count(1)
    anna.get_by_role("link", name="Notes").click()
    await_diagram(anna)
    expect(anna.locator("#hours-lost")).to_have_text(re.compile(r"^[1-9][\d,.]*$"))
    expect(anna.locator("#timeline")).to_contain_text(re.compile(r"no end\s+ends 08:30"))
    assert_accessible(anna)
