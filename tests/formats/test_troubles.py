"""No-stop stations, speed limits and failed trains in a disruption file."""

import pytest

from tests.builders import at, example, failure, no_stop, speed_limit
from turnout.errors import InputError
from turnout.formats.disruptions import disruption_to_json, parse_disruption

CASE = example("tiny").case
PERIOD = {"start": "07:15", "end": "08:00"}


def test_each_is_read_and_written_back():
    written = {
        "now": "07:15",
        "closures": [
            {"between": ["A", "B"], **PERIOD, "tracks": 1, "speed_kmh": 40, "setup_minutes": 7.5}
        ],
        "no_stops": [{"at": "C", **PERIOD}],
        "speed_limits": [{"between": ["B", "D"], **PERIOD, "speed_kmh": 32.5}],
        "failures": [
            {"train": "A0700", "after": "B", **PERIOD},
            {"train": "D0715", "at": "A", **PERIOD},
        ],
    }
    disruption = parse_disruption(written, CASE)
    assert disruption.kind == "blockage"
    assert disruption.restrictions == (
        speed_limit("A-B", 40, "07:15", "08:00", tracks=1, setup=450),
        no_stop("C", "07:15", "08:00"),
        speed_limit("B-C-D", 32.5, "07:15", "08:00"),
        failure(CASE.train["A0700"], "B-C", "07:15", "08:00"),
        failure(CASE.train["D0715"], "A", "07:15", "08:00"),
    )
    assert disruption_to_json(disruption, CASE) == written


def test_with_no_end_an_hour_is_assumed():
    (closure,) = parse_disruption({"now": "07:15", "no_stops": [{"at": "C"}]}, CASE).restrictions
    assert (closure.start, closure.end, closure.end_assumed) == (at("07:15"), at("08:15"), True)


@pytest.mark.parametrize(
    ("key", "entry", "field", "cause"),
    [
        ("closures", {"between": ["A", "B"], "speed_kmh": 30}, ".speed_kmh", "No track is left"),
        ("closures", {"at": "B", "setup_minutes": 5}, ".setup_minutes", "No track is left"),
        ("no_stops", {"at": "Z"}, ".at", "There is no station"),
        ("speed_limits", {"between": ["A", "B"]}, ".speed_kmh", "missing"),
        ("speed_limits", {"between": ["A", "B"], "speed_kmh": 0}, ".speed_kmh", "1"),
        ("failures", {"train": "A070", "at": "B"}, ".train", "Did you mean"),
        ("failures", {"train": "A0700"}, "", 'Give either "at"'),
        ("failures", {"train": "A0700", "after": "D"}, ".after", "ends at Station D"),
        ("failures", {"train": "A0700", "after": "C"}, ".after", "it is due out at 07:22"),
        ("failures", {"train": "A0830", "at": "B"}, ".end", "not due at Station B until 08:40"),
        ("failures", {"train": "A0700", "at": "B", "start": "10:12"}, ".train", "by 07:11, over"),
    ],
)
def test_a_fault_names_its_field_and_cause(key, entry, field, cause):
    with pytest.raises(InputError) as refusal:
        parse_disruption({"now": "07:15", key: [entry]}, CASE)
    (problem,) = refusal.value.problems
    assert problem.field == f"{key}[0]{field}"
    assert cause in problem.cause


def test_a_train_fails_only_once():
    twice = [{"train": "A0700", "at": station} for station in "CD"]
    with pytest.raises(InputError, match="A0700 is reported as failed twice"):
        parse_disruption({"now": "07:15", "failures": twice}, CASE)
