import pytest

from tests.formats.gtfs.small_feeds import TUESDAY, trip
from tests.formats.refusals import refusal
from turnout.formats.gtfs import import_gtfs

ROUTES = "route_id,route_type,route_short_name,route_long_name,agency_id"
TRIPS = trip("one", "A 07:00, B 07:10", route="r1"), trip("two", "B 08:00, C 08:10", route="r2")
RAIL_AND_BUS = [ROUTES, "r1,2,S1,,W", "r2,3,12,Market Shuttle,W"]


@pytest.mark.parametrize("kind", ["1", "2", "2.0", "2E+00", "100", "117", "400", "499"])
def test_rail_and_metro_are_imported(feed, kind):
    assert "two" in feed.case(*TRIPS, routes=[ROUTES, "r1,2,S1", f"r2,{kind},X"]).train


@pytest.mark.parametrize(
    ("kind", "why"),
    [
        *((kind, "as neither rail nor metro") for kind in ("0", "3", "118", "700", "9999")),
        *((kind, "whose route_type is no number") for kind in ("", "rail")),
    ],
)
def test_other_types_are_left_out_with_a_note(feed, kind, why):
    imported = feed.imported(*TRIPS, routes=[ROUTES, "r1,2,S1", f"r2,{kind},X"])

    assert list(imported.case.train) == ["one"]
    assert f"Left out 1 route {why}: X." in imported.notes


@pytest.mark.parametrize("name", ["r2", "12", "market shuttle"])
def test_any_route_can_be_asked_for_by_id_or_name(feed, name):
    folder = feed.write(*TRIPS, routes=RAIL_AND_BUS)

    assert list(import_gtfs(folder, TUESDAY, routes=[name]).case.train) == ["two"]


def test_an_unknown_route_is_refused_with_those_there_are(feed):
    message = refusal(import_gtfs, feed.write(*TRIPS, routes=RAIL_AND_BUS), TUESDAY, routes=["Z"])

    assert message == "routes: There is no route 'Z'. The feed has S1 and 12."


def test_a_feed_with_no_rail_names_its_routes(feed):
    assert feed.refusal(*TRIPS, routes=[ROUTES, "r1,3,11", "r2,3,12"]) == (
        "routes.txt: No route is rail or metro. Name the routes to import: 11 and 12."
    )


def test_trips_of_an_unlisted_route_are_reported(feed):
    notes = feed.imported(*TRIPS, routes=[ROUTES, "r1,2,S1"]).notes

    assert "Dropped 1 trip whose route is not in routes.txt: two." in notes


@pytest.mark.parametrize(
    ("names", "line"),
    [
        ("S1,Alder - Cedar", "S1"),
        (",Alder/Ash - Birch - Cedar/Cherry", "Alder–Cedar"),
        (",FOREST  LINE", "Forest Line"),
        (",", "r1"),
    ],
)
def test_a_line_has_the_shortest_name_that_people_know(feed, names, line):
    assert feed.case(TRIPS[0], routes=[ROUTES, f"r1,2,{names}"]).train["one"].line == line


@pytest.mark.parametrize(("agency", "line"), [("W", "S1"), ("HR", "S1 HR"), ("82", "S1 Hill Rail")])
def test_routes_of_one_name_are_one_line_unless_the_operator_differs(feed, agency, line):
    agencies = [
        "agency_id,agency_name,agency_timezone",
        *(f"{id},Hill Rail (hr),Europe/Zurich" for id in ("W", "HR", "82")),
    ]
    case = feed.case(*TRIPS, routes=[ROUTES, "r1,2,S1,,W", f"r2,2,S1,,{agency}"], agency=agencies)

    assert [train.line for train in case.trains] == ["S1", line]
