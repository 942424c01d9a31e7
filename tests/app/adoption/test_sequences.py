"""One trouble after another through the API, each on top of the plan that was adopted last."""

import datetime
import json
from pathlib import Path
from random import Random
from typing import get_args

import pytest

from tests.app.api_client import Api, created
from tests.app.desk import Desk
from tests.app.picture import Picture
from tests.app.sqlite_only import database_url as database_url
from tests.builders import EXAMPLES, at
from tests.feeds import FEEDS
from turnout.formats.gtfs import import_gtfs
from turnout.model.clock import format_minute
from turnout.model.result import FollowUpKind

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
CALTRAIN = FEEDS / "caltrain-2023" / "gtfs.zip"


def read(path):
    return json.loads(path.read_text())


def recommended(desk, job):
    """One to three plans, none of which breaks a rule."""
    picks = desk.api.read(f"{job}/result")["recommended"]
    plans = [desk.api.read(f"{job}/plans/{pick['plan']}") for pick in picks]
    assert 1 <= len(plans) <= 3
    assert not any(plan.get("violations") for plan in plans)
    return plans


def test_a_cut_with_a_closure_is_kept_and_can_be_planned_on_from(app):
    desk, inputs = Desk(Api(app), "dense"), INPUTS / "fleet-and-closure"
    both = desk.report(read(inputs / "disruption.json"))
    first = desk.solve(both, evaluations=20)
    created(desk.adopt(first))
    again = desk.solve(both, evaluations=20)
    later = desk.solve(desk.report(read(inputs / "later.json")), evaluations=20)
    for job in first, again, later:
        assert all(plan["figures"]["fleet"]["units"] <= 3 for plan in recommended(desk, job))


def test_a_delay_is_solved_on_top_of_a_plan_with_many_buses(app):
    desk = Desk(Api(app), "vaud")
    closed = desk.report(read(EXAMPLES / "vaud/disruptions/lau-ren-sudden.json"))
    job = desk.solve(closed, evaluations=300, seed=7)
    plans = desk.api.read(f"{job}/result")["plans"]
    kindest = min(plans, key=lambda plan: plan["scores"]["passenger_minutes"])
    assert kindest["figures"]["bus_trips"] >= 10
    created(desk.adopt(job, kindest["id"]))
    late = desk.report(read(INPUTS / "replan-after-buses-fails/later.json"))
    for plan in recommended(desk, desk.solve(late, evaluations=150)):
        assert any(action["kind"] == "bus" and action.get("given") for action in plan["actions"])


@pytest.mark.skipif(not CALTRAIN.is_file(), reason="../shared/feeds is absent")
def test_on_caltrain_a_night_closure_is_followed_by_two_in_the_morning(app):
    desk = Desk(Api(app), case=import_gtfs(CALTRAIN, datetime.date(2023, 11, 7)).case)
    night = {"between": ["Millbrae", "San Francisco"], "start": "21:00", "end": "28:30"}
    stretch = {"between": ["Palo Alto", "California Avenue"]}
    trapping = stretch | {"start": "07:20", "end": "09:00", "latest_end": "10:00", "traps": True}
    slow = stretch | {"start": "08:15", "end": "10:00", "tracks": 1, "speed_kmh": 30}
    for written in {"closures": [night]}, {"now": "07:20", "closures": [trapping]}:
        created(desk.adopt(desk.solve(desk.report(written), evaluations=300)))
    job = desk.solve(desk.report({"now": "08:10", "closures": [slow]}), evaluations=200)
    for plan in recommended(desk, job):
        assert any(action.get("given") for action in plan["actions"])


def any_report(dice, case, now):
    section, end = (
        dice.choice(case.network.sections),
        format_minute(now + 60 * dice.randint(15, 40)),
    )
    period = {"start": format_minute(now), "end": end}
    stretch = {"between": [section.a, section.b]} | period
    train = dice.choice([train for train in case.trains if now < train.departure < now + 1800])
    late = {"train": train.id, "station": train.calls[0].station, "minutes": dice.randint(4, 25)}
    troubles = [
        {"closures": [stretch]},
        {"closures": [stretch | {"tracks": 1}]},
        {"speed_limits": [stretch | {"speed_kmh": 30}]},
        {"no_stops": [{"at": section.a} | period]},
        {"signal_failures": [stretch | {"trains_per_hour": 3}]},
        {"delays": [late]},
        {"fleet": {"line": "L", "keep": 1} | period},
    ]
    return {"now": format_minute(now)} | dice.choice(troubles) | dice.choice(troubles)


def any_change(dice, case, now):
    train = {"train": dice.choice([t.id for t in case.trains if now < t.departure < now + 3600])}
    call = train | {"call": dice.randint(1, 6)}
    way = {"origin": "A", "destination": "C", "first": format_minute(now + 1800)}
    fields = {"hold": call | {"minutes": 3}, "retime": train | {"minutes": 2}, "cancel": train}
    fields |= dict.fromkeys(("turn", "start", "skip"), call) | dict.fromkeys(("bus", "extra"), way)
    do = dice.choice(sorted(fields))
    return {"do": do} | fields[do]


@pytest.mark.parametrize("seed", range(2))
def test_a_random_shift_goes_through_with_no_job_failing(app, client, seed, caplog):
    desk, dice, now, own = Desk(Api(app), "dense"), Random(seed), at("07:00"), 0
    picture = Picture(client, desk.timetable.network_id)
    for _ in range(4):
        job = desk.solve(desk.report(any_report(dice, desk.case, now)))
        plan = dice.choice(recommended(desk, job))["id"]
        for _ in range(2):
            change = any_change(dice, desk.case, now)
            answer = desk.api.post(f"{job}/plans/{plan}/changes", json=change)
            assert answer.status_code in (201, 422), answer.text
            if answer.is_success and not answer.json().get("violations"):
                plan, own = answer.json()["id"], own + 1
        page = f"/solves/{job.rpartition('/')[2]}/plans/{plan}"
        for address in page, f"/parts{page}/own-order", f"{page}/why", f"{page}/tell":
            client.get(address).raise_for_status()
        created(desk.adopt(job, plan))
        picture.check()
        choices = (each for each in picture.orders() if each["kind"] not in get_args(FollowUpKind))
        if orders := [each for each in choices if each["state"] == "to_give"]:
            marked = {"state": dice.choice(["given", "done", "refused"]), "reason": "No driver"}
            address = f"{desk.network}/orders/{dice.choice(orders)['id']}"
            desk.api.post(address, json=marked).raise_for_status()
            picture.check()
        now += 60 * dice.randint(5, 20)
    assert own
    assert not [record for record in caplog.records if record.levelname in ("WARNING", "ERROR")]
