"""One true picture: Now, the log, the sheets and both feeds say the same, and the log only grows.

It reads as any client would, and works the state out from the log by itself.
"""

import csv
import datetime as dt
import io
import re

from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

from tests.app.page_text import words
from turnout.model.clock import parse_time

_ENDS = "report.closed", "report.lapsed", "alert.replaced"


class Picture:
    def __init__(self, client, network_id):
        """`client` is any with `get`, for the pages and the API alike."""
        self.client, self._page, self._seen = client, f"/networks/{network_id}", []
        self._api = f"/api/v1{self._page}"

    def get(self, address):
        return self.client.get(address).raise_for_status()

    def items(self, address):
        found = []
        while address:
            page = self.get(address).json()
            found, address = found + page["items"], page["next"]
        return found

    def log(self):
        return self.items(f"{self._api}/log")[::-1]

    def orders(self):
        return self.items(f"{self._api}/orders")

    def feed(self, name):
        return FeedMessage.FromString(self.get(f"{self._api}/realtime/{name}.pb").content).entity

    def closures(self):
        """What passengers are told of them."""
        told = (each.alert for each in self.feed("alerts") if each.id.startswith("closure-"))
        return [alert.description_text.translation[0].text for alert in told]

    def check(self):
        live, now = self.get(f"{self._api}/live").json(), self.get(f"{self._api}/now").json()
        log, page = self.log(), self.get(self._page)
        assert log[: len(self._seen)] == self._seen, "The log has been rewritten."
        self._seen = log
        is_open, working = _replayed(log)
        assert now["day"] == live["day"] and now["day"] in words(page)
        assert working.get(now["day"]) == now["adoption_id"] == (live["working"] or {}).get("id")
        calendar = self.items(f"{self._api}/calendar")
        ahead = {
            each for day in calendar if day["day"] > now["day"] for each in day["disruption_ids"]
        }
        listed = [int(each) for each in re.findall(r'data-disruption="(\d+)"', page.text)]
        assert listed == now["open_disruption_ids"]
        assert set(listed) | ahead == is_open
        self._check_closures(is_open, live)
        self._check_orders(live["working"], log, page)
        self._check_trains(now, live)
        return live

    def _check_closures(self, is_open, live):
        """Each restriction that is open is announced, unless it is over."""
        contents = (self.get(f"/api/v1/disruptions/{each}").json() for each in sorted(is_open))
        lists = ((row, own) for row in contents for key, own in row["content"].items())
        entries = [(row, e) for row, own in lists if isinstance(own, list) for e in own]
        periods = [
            (row, e)
            for row, e in entries
            if "start" in e and e.keys().isdisjoint(("line", "duty", "duties"))
        ]
        due = [entry for row, entry in periods if not _is_over(entry, row["day"], live)]
        assert len(self.closures()) == len(due)

    def _check_orders(self, working, log, page):
        orders = self.orders()
        shown = dict(re.findall(r'<li id="order-([\w-]+)" data-state="(\w+)"', page.text))
        assert shown == {order["id"]: order["state"] for order in orders}
        if working is None:
            assert not orders
            return
        tell = f"/{working['job_id']}/plans/{working['plan_id']}/tell"
        sheet, printed = self.get(f"/api/v1/jobs{tell}").json(), words(self.get(f"/solves{tell}"))
        asked = (*sheet["orders"], *sheet["holds"], *sheet["given"], *sheet["standing_holds"])
        asked += (*sheet["follow_ups"],)
        facts = "cancelled", "skipped"
        assert sorted(each["text"] for each in asked if each.get("kind") not in facts) == sorted(
            order["text"] for order in orders if order["kind"] != "take_back"
        )
        on_now = words(page)
        for order in orders:
            text = " ".join(order["text"].split())
            assert text in on_now and text.removeprefix("Take back: ") in printed
            marks = [(each["by"], each["at"]) for each in log if each["order_id"] == order["id"]]
            assert [(by, _moment(at)) for by, at in marks] == [
                (mark["by"], _moment(mark["at"])) for mark in order["marks"]
            ]

    def _check_trains(self, now, live):
        """A train that is under way is as late on Now as passengers are told."""
        date = now["day"].replace("-", "")
        updates = {e.id: e.trip_update for e in self.feed("trip-updates") if "@" not in e.id}
        assert {each.trip.start_date for each in updates.values()} <= {date}
        for train in now["cancelled"] if live["clock"] or live["working"] else ():
            assert updates[train].trip.schedule_relationship == TripDescriptor.CANCELED
        for running in now["running"] if live["clock"] or live["working"] else ():
            if running["seconds_late"] >= 60 and running["train"] == running["service"]:
                assert max(_delays(updates[running["train"]])) >= 60
        if live["working"] is None or live["data"]:
            return
        table = csv.DictReader(io.StringIO(self.get(f"{self._api}/working/timetable.csv").text))
        due = (row for row in table if row["status"] in ("retimed", "cancelled"))
        time = parse_time(now["time"])
        assert {r["train"] for r in due if parse_time(r["published_arrival"]) >= time} <= {*updates}


def _replayed(log):
    versions, working = {}, {}
    for entry in log:
        if entry["kind"] in ("report.filed", "report.amended", "alert.raised"):
            versions[entry["incident_id"]] = entry["disruption_id"]
        elif entry["kind"] in _ENDS:
            del versions[entry["incident_id"]]
        elif entry["kind"] in ("plan.adopted", "plan.reinstated"):
            working[entry["day"]] = entry["adoption_id"]
        elif entry["kind"].startswith("plan."):
            assert working.pop(entry["day"]) == entry["adoption_id"]
    return set(versions.values()), working


def _is_over(entry, day, live):
    if "end" not in entry or live["clock"] is None:
        return False
    date, _, time = entry["end"].rpartition(" ")
    days = (dt.date.fromisoformat(date or day) - dt.date.fromisoformat(live["day"])).days
    return days * 24 * 3600 + parse_time(time) <= parse_time(live["clock"])


def _delays(update):
    made = (s for s in update.stop_time_update if s.schedule_relationship != _SKIPPED)
    return [max(stop.arrival.delay, stop.departure.delay) for stop in made]


_SKIPPED = TripUpdate.StopTimeUpdate.SKIPPED


def _moment(text):
    return dt.datetime.fromisoformat(text)
