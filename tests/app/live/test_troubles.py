"""A no-stop station, a speed limit and a failed train, from the report to planning again."""

import pytest
from google.transit.gtfs_realtime_pb2 import Alert

from tests.app.desk import Desk
from tests.builders import at
from tests.replanning.working_plans import history

PERIOD = {"start": "07:15", "end": "08:00"}


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize(
    ("key", "entry", "effect", "text"),
    [
        ("no_stops", {"at": "C"}, Alert.NO_SERVICE, "Trains do not stop at Station C"),
        (
            "speed_limits",
            {"between": ["B", "C"], "speed_kmh": 30},
            Alert.SIGNIFICANT_DELAYS,
            "Trains run slowly between Station B and Station C",
        ),
        (
            "failures",
            {"train": "A0700", "after": "B"},
            Alert.SIGNIFICANT_DELAYS,
            "A broken-down train is disrupting services between Station B and Station C",
        ),
    ],
)
def test_it_is_adopted_told_and_given_a_new_end(api, key, entry, effect, text):
    desk, written = Desk(api, "tiny"), {"now": "07:15", key: [entry | PERIOD]}
    disruption = desk.report(written)
    job = desk.solve(disruption)
    desk.adopt(job).raise_for_status()
    alert = next(each.alert for each in desk.published("alerts.pb") if each.id == "closure-1")
    assert alert.effect == effect
    assert alert.description_text.translation[0].text == f"{text} from 07:15 until about 08:00."

    again = desk.done(api.post(f"{disruption}/end", json={"now": "07:45", "end": "08:30"}))
    situation, result = desk.solved(again)
    (before,), (after,) = (desk.solved(each)[0].disruption.restrictions for each in (job, again))
    assert (after.KEY, after.stations, after.end) == (
        before.KEY,
        before.stations,
        at("08:30"),
    )
    past = history(desk.case, situation.working.plan, at("07:45"))
    assert all(history(desk.case, plan, at("07:45")) == past for plan in result.plans)
