import pytest

from tests.builders import at
from tests.formats.gtfs.small_feeds import LOCAL, STOP_TIMES, stop, trip
from tests.formats.timetables import timetable

FREQUENCIES = "trip_id,start_time,end_time,headway_secs"


def local(feed, *rows):
    """Imports the one trip with these stop times."""
    return feed.imported(stop_times=[STOP_TIMES, *(f"local,{row}" for row in rows)])


@pytest.mark.parametrize(
    "calls", ["A 23:50, B 24:05, C 24:20", "A 47:50, B 48:10", "A 07:00, B 07:00, C 07:10"]
)
def test_times_past_midnight_and_runs_of_no_time_are_kept(feed, calls):
    assert timetable(feed.case(trip("t", calls)).train["t"]) == calls


def test_times_that_start_again_at_midnight_count_on(feed):
    imported = feed.imported(trip("t", "A 23:50, B 23:59-00:01, C 00:10"))

    assert timetable(imported.case.train["t"]) == "A 23:50, B 23:59-24:01, C 24:10"
    assert any(note.startswith("Counted on past 24:00 for 1 trip") for note in imported.notes)


def test_stop_sequences_are_sorted_as_numbers_and_kept(feed):
    imported = local(feed, "7:20:00,7:20:00,C,10", "7:00:00,7:00:00,A,0", "7:10:00,7:10:00,B,9")
    calls = imported.case.train["local"].calls

    assert [(call.stop_id, call.stop_sequence) for call in calls] == [("A", 0), ("B", 9), ("C", 10)]


def test_a_repeated_stop_sequence_is_ordered_by_time_and_reported(feed):
    imported = local(feed, "07:00,07:00,A,1", "07:20,07:20,C,2", "07:10,07:10,B,2")

    assert timetable(imported.case.train["local"]) == "A 07:00, B 07:10, C 07:20"
    assert "Ordered 1 trip by time where a stop_sequence repeats: local." in imported.notes


def test_missing_times_are_interpolated_by_distance_and_marked(feed):
    stops = [stop("A", 0), stop("B", 5), stop("C", 20)]
    train = feed.case(trip("t", "A 07:00, B, C 07:20"), stops=stops).train["t"]

    assert timetable(train) == "A 07:00, B 07:05, C 07:20"
    assert [call.guessed for call in train.calls] == [set(), {"arrival", "departure"}, set()]


@pytest.mark.parametrize(
    ("calls", "why"),
    [
        ("A 08:00", "with fewer than two stops"),
        ("A 08:00, B", "with no time at the first or last stop"),
        ("A 08:00, B 07:50", "whose times go backwards"),
    ],
)
def test_a_trip_that_cannot_run_is_dropped_with_a_note(feed, calls, why):
    imported = feed.imported(LOCAL, trip("odd", calls))

    assert list(imported.case.train) == ["local"]
    assert f"Dropped 1 trip {why}: odd." in imported.notes


def test_an_import_never_ends_empty_without_saying_why(feed):
    assert feed.refusal(trip("odd", "A 08:00")) == (
        "stop_times.txt: No trip of this date can be used. "
        "Dropped 1 trip with fewer than two stops: odd."
    )


def test_no_pickup_and_no_drop_off_are_kept_but_on_request_counts_as_yes(feed):
    imported = local(feed, "07:00,07:00,A,1,0,1", "07:10,07:10,B,2,3,2", "07:20,07:20,C,3,1,0")
    calls = imported.case.train["local"].calls

    assert [(c.pickup, c.drop_off) for c in calls] == [(True, False), (True, True), (False, True)]


def test_a_timing_point_is_passed(feed):
    imported = local(feed, "07:00,07:00,A,1", "07:10,07:10,B,2,1,1", "07:20,07:20,C,3")

    assert timetable(imported.case.train["local"]) == "A 07:00, (B) 07:10, C 07:20"


def test_a_train_that_reverses_calls_twice_at_a_station(feed):
    calls = "A 07:00, B 07:10, C 07:20-07:25, B 07:35, A 07:45"

    assert timetable(feed.case(trip("t", calls)).train["t"]) == calls


def test_a_repeated_trip_becomes_a_train_for_each_departure(feed):
    periods = [FREQUENCIES, "local,06:00:00,07:00:00,1800", "local,07:00:00,07:30:00,3600"]
    case = feed.case(frequencies=periods)

    assert list(case.train) == ["local-0600", "local-0630", "local-0700"]
    assert case.train["local-0630"].arrival == at("06:51")
    assert {train.trip_id for train in case.trains} == {"local"}


@pytest.mark.parametrize(
    ("period", "message"),
    [
        ("07:00:00,06:00:00,600", ", row 2, end_time: The period ends before it starts."),
        ("06:00:00,07:00:00,0", ", row 2, headway_secs: This must be at least 1, not 0."),
        (
            "06:00:00,09:00:00,1",
            ", row 2, headway_secs: This gives 10,800 trains of one trip, and a day may have 3,000 "
            "(TURNOUT_MAX_SECTION_TRAINS). The headway is in seconds.",
        ),
    ],
)
def test_an_impossible_frequency_is_refused(feed, period, message):
    refused = feed.refusal(frequencies=[FREQUENCIES, f"local,{period}"])

    assert refused == f"frequencies.txt{message}"
