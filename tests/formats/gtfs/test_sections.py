"""The track that an import works out from where trains stop."""

from itertools import pairwise

import pytest

from tests.formats.gtfs.small_feeds import LOCAL, degrees, sections, stop, trip
from tests.formats.timetables import timetable

SHAPES = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence"
TRIANGLE = [stop("A", 0), stop("B", 10, 3), stop("C", 20), stop("D", 10, 13)]


def shape(id, *corners):
    """Rows of a line through these points, with five steps between each two."""
    points = [
        (a[0] + (b[0] - a[0]) * step / 5, a[1] + (b[1] - a[1]) * step / 5)
        for a, b in pairwise(corners)
        for step in range(6)
    ]
    return [",".join(map(str, (id, *degrees(*point), n))) for n, point in enumerate(points)]


def test_a_section_has_its_distance_and_median_time_marked_as_guesses(feed):
    trips = (trip(f"t{n}", f"A 0{n}:00, B 0{n}:{m}") for n, m in [(6, 10), (7, 11), (8, 30)])
    [section] = feed.case(*trips).network.sections

    assert (section.km, section.run_seconds, section.tracks) == (10, 660, 1)
    assert section.guessed == {"km", "run_minutes", "tracks"}


def test_an_express_is_routed_over_the_stations_that_it_passes(feed):
    local = trip("local", "A 07:00, B 07:10, C 07:20, D 07:30")
    case = feed.case(local, trip("express", "D 08:00, A 08:21"))
    express = case.train["express"]

    assert sections(case) == {"A-B", "B-C", "C-D"}
    assert timetable(express) == "D 08:00, (C) 08:07, (B) 08:14, A 08:21"
    assert express.calls[1].guessed == {"arrival", "departure"}


def test_an_express_is_routed_over_sections_that_no_one_train_links(feed):
    locals_ = trip("west", "A 07:00, B 07:10, C 07:20"), trip("east", "C 07:00, D 07:10")

    assert sections(feed.case(*locals_, trip("x", "A 08:00, D 08:21"))) == {"A-B", "B-C", "C-D"}


def test_a_hop_much_shorter_than_the_way_round_is_a_section(feed):
    stops = [stop("A", 0), stop("B", 10, 12), stop("C", 20)]

    assert "A-C" in sections(feed.case(LOCAL, trip("x", "A 08:00, C 08:15"), stops=stops))


def test_the_chord_of_a_wye_is_a_section(feed):
    case = feed.case(
        trip("west", "A 07:00, B 07:10, D 07:20"),
        trip("east", "C 07:30, B 07:40, D 07:50"),
        trip("chord", "A 08:00, C 08:15"),
        stops=TRIANGLE,
    )

    assert sections(case) == {"A-B", "B-C", "A-C", "B-D"}


def test_a_hop_past_a_station_where_most_trains_end_is_a_section(feed):
    ending = trip("one", "A 06:00, B 06:10"), trip("two", "B 06:20, A 06:30")

    assert "A-C" in sections(feed.case(LOCAL, *ending, trip("x", "A 08:00, C 08:15")))


def test_the_shape_that_most_trains_follow_tells_a_chord_from_a_skipped_stop(feed):
    shapes = [SHAPES, *shape("round", (0, 0), (10, 3), (20, 0)), *shape("direct", (0, 0), (20, 0))]

    def has_chord(*drawn):
        trips = (trip(f"x{n}", f"A 1{n}:00, C 1{n}:15", shape=s) for n, s in enumerate(drawn))
        return "A-C" in sections(feed.case(LOCAL, *trips, stops=TRIANGLE, shapes=shapes))

    assert has_chord("round", "direct", "direct")
    assert not has_chord("direct", "round", "round")


def test_a_section_is_as_long_as_its_shape(feed):
    shapes = [SHAPES, *shape("bend", (0, 0), (5, 12), (10, 0))]
    case = feed.case(trip("t", "A 07:00, B 07:20", shape="bend"), shapes=shapes)

    assert case.network.sections[0].km == 26


def test_an_import_does_without_shapes_that_cannot_be_read(feed):
    imported = feed.imported(trip("t", "A 07:00, B 07:20", shape="s"), shapes=[SHAPES, "s,x,0,1"])

    assert imported.case.network.sections[0].km == 10
    assert any("Did without shapes" in note and "row 2" in note for note in imported.notes)


def fork(feed, east):
    """A branch to D leaves the line from A through B to C so many kilometres from A."""
    shapes = [
        SHAPES,
        *shape("main", (0, 0), (10, 0), (20, 0)),
        *shape("branch", (0, 0), (east, 0), (east + 1, 12)),
    ]
    return feed.imported(
        trip("main", "A 07:00, B 07:10, C 07:20", shape="main"),
        trip("branch", "D 08:00, A 08:27", route="S2", shape="branch"),
        stops=[stop("A", 0), stop("B", 10), stop("C", 20), stop("D", east + 1, 12)],
        shapes=shapes,
    )


def test_lines_that_part_between_stations_pass_a_junction(feed):
    imported = fork(feed, 15)
    case = imported.case
    junction = case.network.station["junction-C-D"]
    km = {other: s.km for other, s in case.network.neighbours[junction.code].items()}

    assert [call.station for call in case.train["branch"].calls] == ["D", junction.code, "B", "A"]
    assert km == pytest.approx({"B": 5, "C": 5, "D": 12}, abs=0.2)
    assert (junction.name, junction.turn) == ("Birch Junction", False)
    assert not any(c.stops for t in case.trains for c in t.calls if c.station == junction.code)
    assert not any(junction.code in (row.origin, row.destination) for row in case.demand)
    assert "Added 1 junction where the shapes of lines part: Birch Junction." in imported.notes


def test_lines_that_part_just_outside_a_station_part_there(feed):
    assert sections(fork(feed, 11).case) == {"A-B", "B-C", "B-D"}


def test_a_line_that_parts_just_before_a_station_does_not_pass_it(feed):
    calls = fork(feed, 9.5).case.train["branch"].calls

    assert [call.station for call in calls] == ["D", "junction-B-D", "A"]


def overtakings(count, slow):
    """So many hours in which an express leaves A after the slow train, and reaches C before it."""
    for hour in range(10, 10 + count):
        yield trip(f"slow{hour}", slow.replace("h", str(hour)))
        yield trip(f"fast{hour}", f"A {hour}:02, C {hour}:14")


def test_an_overtaking_that_interpolation_creates_is_reported_but_adds_no_track(feed):
    imported = feed.imported(*overtakings(1, "A h:00, B h:10, C h:20"))

    assert {section.tracks for section in imported.case.network.sections} == {1}
    assert any("1 overtaking" in note and "fast10 passes slow10" in note for note in imported.notes)


def test_a_section_has_four_tracks_where_trains_often_run_side_by_side(feed):
    network = feed.case(*overtakings(3, "A h:00, B h:10, C h:20")).network

    assert [section.tracks for section in network.sections] == [4, 1]


def test_a_train_that_waits_to_be_overtaken_needs_a_platform_and_no_track(feed):
    network = feed.case(*overtakings(3, "A h:00, B h:09-h:13, C h:23")).network

    assert [section.tracks for section in network.sections] == [1, 1]
