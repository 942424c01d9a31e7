import pytest

from tests.formats.gtfs.small_feeds import LINE, LOCAL, stop, trip
from tests.formats.timetables import timetable
from turnout.model.network import Walk

TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id"
BOTH_WAYS = trip("up", "A 07:00, B1 07:10, C 07:20"), trip("down", "C 08:00, B2 08:10, A 08:20")
CROSSING = trip("cross", "N 07:00, X 07:10, S 07:20", route="M")


def platforms(*stops):
    return [stop("A", 0), stop("C", 20), *stops]


def crossing(name, north):
    return [*LINE, stop("N", 10, 10), stop("X", 10, north, name), stop("S", 10, -10)]


def test_platforms_are_their_parent_station_and_keep_their_ids(feed):
    stops = platforms(stop("B", 10), stop("B1", 10, parent="B"), stop("B2", 10, parent="B"))
    case = feed.case(*BOTH_WAYS, stops=stops)
    station, call = case.network.station["B"], case.train["down"].calls[1]

    assert (station.name, station.aliases) == ("Birch", ("B1", "B2"))
    assert (call.station, call.stop_id) == ("B", "B2")


def test_a_parent_that_the_file_lacks_still_joins_its_platforms(feed):
    stops = platforms(*(stop(id, 10, name="Birch", parent="P") for id in ("B1", "B2")))
    imported = feed.imported(*BOTH_WAYS, stops=stops)

    assert list(imported.case.network.station) == ["A", "C", "P"]
    assert "Made 1 station from platforms whose parent stops.txt lacks: Birch." in imported.notes


def test_platforms_with_no_parent_are_merged_by_name_and_place(feed):
    stops = platforms(stop("B1", 10, 0, "Birch Eastbound"), stop("B2", 10.2, 0, "Birch Westbound"))
    imported = feed.imported(*BOTH_WAYS, stops=stops)

    assert [s.name for s in imported.case.network.stations] == ["Alder", "Birch", "Cedar"]
    assert any(note.startswith("Merged") and "Birch" in note for note in imported.notes)


def test_a_move_between_two_platforms_is_one_call(feed):
    stops = platforms(stop("B", 10), stop("B1", 10, parent="B"), stop("B2", 10, parent="B"))
    case = feed.case(trip("t", "A 07:00, B1 07:10, B2 07:14, C 07:24"), stops=stops)

    assert timetable(case.train["t"]) == "A 07:00, B 07:10-07:14, C 07:24"


def test_an_interchange_of_crossing_lines_is_two_stations_and_a_walk(feed):
    imported = feed.imported(LOCAL, CROSSING, stops=crossing("Birch", 0.19))

    assert imported.case.network.walks == (Walk("B", "X", 360, frozenset({"minutes"})),)
    assert any("Birch (line S1) – Birch (line M)" in note for note in imported.notes)


def test_stations_far_apart_get_a_walk_only_from_the_feed(feed):
    stops = crossing("Market", 0.6)
    linked = feed.case(LOCAL, CROSSING, stops=stops, transfers=[TRANSFERS, "X,B,2,540"])

    assert linked.network.walks == (Walk("B", "X", 540),)
    assert feed.case(LOCAL, CROSSING, stops=stops, transfers=[TRANSFERS]).network.walks == ()


def test_there_is_no_walk_where_the_feed_forbids_the_change(feed):
    case = feed.case(LOCAL, CROSSING, stops=crossing("Market", 0.1), transfers=[TRANSFERS, "X,B,3"])

    assert case.network.walks == ()


@pytest.mark.parametrize(
    ("rows", "seconds"),
    [(["B,B,2,150"], 150), (["B,B,2,150", "B,B,1"], 0), (["B,B,0"], None), (["B,B,1,,t"], None)],
)
def test_the_time_to_change_comes_from_the_feed_and_is_0_where_timed(feed, rows, seconds):
    station = feed.case(transfers=[TRANSFERS, *rows]).network.station["B"]

    assert station.min_transfer_seconds == seconds
    assert ("min_transfer_minutes" in station.guessed) == (seconds is not None)


@pytest.mark.parametrize(
    ("published", "spoken"),
    [
        ("Alder Woodland Station|Birch Platform 2|Cedar_1", "Alder|Birch|Cedar"),
        ("Gare de Ay|Gare de BIRCH BADEN|Gare d'Orme", "Ay|Birch Baden|Orme"),
        ("Union Station|Birch|Cedar", "Union Station|Birch|Cedar"),
        ("Station A|Station 12|Cedar Station", "Station A|Station 12|Cedar"),
        ("KING'S CROSS|42ND STREET|SFO", "King's Cross|42nd Street|SFO"),
        (
            "QRX AIRPORT|ST JOHN STREET|HENRY VIII SQUARE",
            "QRX Airport|St John Street|Henry VIII Square",
        ),
        ("Alder\xa0Hill|Birch\nWest|Cedar", "Alder Hill|Birch West|Cedar"),
    ],
)
def test_stations_are_named_as_a_dispatcher_says_them(feed, published, spoken):
    names = zip("ABC", (0, 10, 20), published.split("|"), strict=True)
    case = feed.case(stops=[stop(id, east, name=name) for id, east, name in names])

    assert [station.name for station in case.network.stations] == spoken.split("|")
