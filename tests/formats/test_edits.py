"""What a planner corrects, and how it finds its place in another feed."""

import random

import pytest

from tests.formats.gtfs.small_feeds import LINE, LOCAL, TUESDAY, sections, stop, trip
from tests.formats.refusals import refusal
from tests.formats.timetables import timetable
from tests.random_cases import random_case
from turnout.formats.assembly import Base, assemble
from turnout.formats.cases import case_from_bytes, case_to_bytes
from turnout.formats.documents import validated
from turnout.formats.edits import Edits
from turnout.formats.edits.wording import described
from turnout.formats.gtfs import import_gtfs
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.troubles.disruption import Disruption

BACK = trip("back", "C 07:30, B 07:40, A 07:50")
EXPRESS = trip("express", "A 08:00, C 08:20", route="IC")


def edited(case, **edits):
    return assemble(Base(case), validated(Edits, edits, "edits.json"), None)


@pytest.fixture
def case(feed):
    return feed.case(LOCAL, BACK, EXPRESS)


def test_a_value_that_is_given_is_no_longer_a_guess_and_the_others_still_are(case):
    case = edited(
        case,
        stations=[
            {"station": "Birch", "turn": False, "spare_units": 2, "min_transfer_minutes": 1.5}
        ],
        sections=[{"between": ["B", "A"], "tracks": 2}],
        settings=[{"setting": "operations.headway_minutes", "value": 3}],
    ).case
    birch = case.network.station["B"]

    assert (birch.turn, birch.spare_units, birch.min_transfer_seconds) == (False, 2, 90)
    assert birch.guessed == {"platforms", "loop"}
    assert case.network.section("A", "B").guessed == {"km", "run_minutes"}
    assert case.settings.operations.headway == 180
    assert "operations.headway_minutes" not in case.settings.guessed
    assert "operations.turn_minutes" in case.settings.guessed


def test_a_train_overrides_its_line(case):
    case = edited(
        case,
        lines=[{"line": "S1", "capacity": 200, "fixed": True}],
        trains=[{"train": "back", "capacity": None}],
    ).case

    assert [(t.capacity, t.fixed) for t in case.trains] == [
        (200, True),
        (None, True),
        (None, False),
    ]


def test_a_turn_is_taken_from_the_train_that_had_it(feed):
    early = trip("early", "A 06:30, B 06:40, C 06:50", block="1")
    case = feed.case(early, LOCAL, trip("back", "C 07:30, B 07:40", block="1"))
    trains = edited(case, trains=[{"train": "local", "next": "back"}]).case.train

    assert (case.train["early"].next, trains["early"].next, trains["local"].next) == (
        "back",
        None,
        "back",
    )


def test_a_unit_does_not_go_on_as_a_train_of_another_type(feed):
    case = feed.case(
        trip("in", "A 07:00, B 07:10", block="1"), trip("out", "B 07:30, A 07:40", "S2", block="1")
    )
    assembled = edited(case, lines=[{"line": "S2", "unit_type": "diesel"}])

    assert assembled.case.train["in"].next is None
    assert assembled.notes.dropped[0].startswith("Pooled the units of 1 train")


def test_trains_are_joined_and_parted_in_pairs(feed):
    case = feed.case(LOCAL, BACK, trip("express", "A 07:00, B 07:10", route="IC"))
    joined = edited(case, trains=[{"train": "local", "joined": "express"}]).case
    parted = edited(joined, trains=[{"train": "express", "joined": None}]).case

    assert [joined.train[id].joined for id in ("local", "back", "express")] == [
        "express",
        None,
        "local",
    ]
    assert [train.joined for train in parted.trains] == [None] * 3


def test_merged_stations_share_trains_sections_and_passengers(feed):
    stops = *LINE, stop("X", 20, 1, "Cedar Low Level")
    trips = LOCAL, trip("on", "X 07:30, D 07:40", "S2"), trip("hop", "C 09:00, X 09:02")
    before = feed.case(*trips, stops=stops)
    assembled = edited(before, merges=[{"station": "X", "into": "C"}])
    case = assembled.case

    assert sections(case) == {"A-B", "B-C", "D-C"}
    assert timetable(case.train["on"]) == "C 07:30, D 07:40"
    assert case.network.station["C"].aliases == ("X", "Cedar Low Level")
    assert assembled.notes.dropped == ["Dropped 1 train that stay within a merged station: hop."]
    assert "X" not in {end for row in case.demand for end in (row.origin, row.destination)}


def test_an_express_can_be_given_its_own_track_and_be_routed_back(case):
    apart = edited(case, ways=[{"between": ["A", "C"], "via": []}]).case
    back = edited(apart, ways=[{"between": ["C", "A"], "via": ["B"]}]).case

    assert sections(apart) == {"A-B", "B-C", "A-C"}
    assert timetable(apart.train["express"]) == "A 08:00, C 08:20"
    assert (apart.network.section("A", "C").km, apart.network.section("A", "C").run_seconds) == (
        20,
        1200,
    )
    assert apart.train["local"] == case.train["local"]
    assert (back.trains, back.network) == (case.trains, case.network)


def test_a_way_gets_the_sections_that_it_lacks(feed):
    case = feed.case(trip("branch", "A 07:00, B 07:10"), trip("main", "A 08:00, D 08:30"))
    case = edited(case, ways=[{"between": ["A", "D"], "via": ["B"]}]).case

    assert sections(case) == {"A-B", "B-D"}
    assert timetable(case.train["main"]) == "A 08:00, (B) 08:10, D 08:30"


def test_a_way_by_a_distant_station_is_a_slip(feed):
    case = feed.case(LOCAL, trip("far", "C 08:00, F 08:30"))
    assembled = edited(case, ways=[{"between": ["A", "B"], "via": ["F"]}])

    assert assembled.case == case
    assert "That way is 90.0 km long, and the present one 10.0." in assembled.notes.dropped[0]


def test_single_track_on_which_published_trains_cross_is_remarked_on(feed):
    case = feed.case(LOCAL, trip("back", "C 06:55, B 07:05, A 07:15"))
    single = [{"between": list(ends), "tracks": 1} for ends in ("AB", "BC")]

    assert "cross in a loop on 1 single-track section: Alder – Birch." in " ".join(
        edited(case, sections=single).notes.guessed
    )


@pytest.mark.parametrize(
    ("edits", "why"),
    [
        ({"stations": [{"station": "Birk", "turn": False}]}, "Did you mean Birch (B)?"),
        ({"sections": [{"between": ["A", "C"], "tracks": 1}]}, "No section joins Alder to Cedar."),
        ({"merges": [{"station": "A", "into": "Alder"}]}, "They are one station already."),
        ({"ways": [{"between": ["A", "B"], "via": ["A"]}]}, "A way passes no station twice."),
        ({"lines": [{"line": "S11", "fixed": True}]}, "There is no line 'S11'. Did you mean 'S1'?"),
        ({"trains": [{"train": "ghost", "fixed": True}]}, "There is no train 'ghost'."),
        ({"trains": [{"train": "local", "next": "express"}]}, "express starts at Alder"),
        ({"trains": [{"train": "express", "next": "back"}]}, "back leaves at 07:30"),
        ({"trains": [{"train": "back", "joined": "back"}]}, "must be another one."),
        ({"settings": [{"setting": "buses.capacity", "value": 0}]}, "must be greater than 0."),
        ({"settings": [{"setting": "buses.capasity", "value": 1}]}, "Did you mean 'capacity'?"),
        ({"settings": [{"setting": "format_version", "value": 9}]}, "Name a setting with its"),
        ({"names": [{"name": "BK", "station": "Birk"}]}, "There is no station 'Birk'."),
    ],
)
def test_an_edit_that_does_not_fit_is_set_aside_with_the_reason(case, edits, why):
    assembled = edited(case, **edits)

    assert assembled.case == case
    [note] = assembled.notes.dropped
    assert note.startswith("Set aside the edit") and why in note


def test_a_fault_in_the_file_is_refused_with_its_place(case):
    message = refusal(edited, case, sections=[{"between": ["A", "B"], "traks": 1, "km": -1}])

    assert "edits.json, sections[0].traks: Unknown name. Did you mean 'tracks'?" in message
    assert "edits.json, sections[0].km: This must be greater than or equal to 0." in message


def test_edits_follow_their_stations_and_trains_when_a_feed_renumbers_them(feed, case):
    edits = edited(
        case,
        stations=[{"station": "A", "turn": False}, {"station": "C", "platforms": 5}],
        sections=[{"between": ["A", "B"], "tracks": 1}],
        trains=[{"train": "local", "fixed": True}],
    ).edits
    stops = (
        stop("B", 0, name="Alder"),
        stop("A", 10, name="Birch"),
        stop("C", 20, name="Cedar Hill"),
    )
    folder = feed.write(trip("4711", "B 07:00, A 07:10, C 07:21"), stops=stops)
    network = import_gtfs(folder, TUESDAY, edits=edits).case.network

    assert [s.name for s in network.stations if not s.turn] == ["Alder"]
    assert network.station["C"].platforms == 5
    assert network.section("A", "B").tracks == 1
    folder = feed.write(
        trip("4711", "A 07:00, B 07:10, C 07:21"), trip("local", "A 09:00, B 09:10")
    )
    assert [t.id for t in import_gtfs(folder, TUESDAY, edits=edits).case.trains if t.fixed] == [
        "4711"
    ]


def test_an_edit_names_its_train_by_number_and_follows_that_through_a_retiming(feed):
    def published(*runs):
        trips = [trip(id, f"A {time}, C 09:00") for id, _, time in runs]
        rows = [f"S1,daily,{id},{number}" for id, number, _ in runs]
        return feed.case(*trips, trips=["route_id,service_id,trip_id,trip_short_name", *rows])

    edits = edited(published(("x", 307, "07:00")), trains=[{"train": "307", "fixed": True}]).edits
    later = published(("x", 309, "07:30"), ("y", 307, "07:02"))
    stored = {"trains": {"gone": "the 07:30 S1 from Alder to Cedar"}}
    unnumbered = edited(later, trains=[{"train": "gone", "fixed": True}], known_as=stored)

    assert described(edits.trains[0], edits.known_as).startswith("307, the 07:00 S1 from Alder")
    assert [t.id for t in assemble(Base(later), edits, None).case.trains if t.fixed] == ["y"]
    assert [t.id for t in unnumbered.case.trains if t.fixed] == ["x"]


def test_an_id_that_now_means_something_else_takes_no_edit_with_it(feed, case):
    stations = [{"station": "C", "turn": False}]
    trains = [{"train": name, "fixed": True} for name in ("local", "back")]
    edits = edited(case, stations=stations, trains=trains).edits
    retimed = trip("back", "C 07:35, B 07:45, A 07:55")
    later = feed.case(trip("local", "B 09:00, C 09:10"), retimed)
    elsewhere = feed.case(LOCAL, stops=(*LINE[:2], stop("C", 20, name="Harbour")))

    assert [t.id for t in assemble(Base(later), edits, None).case.trains if t.fixed] == ["back"]
    assert assemble(Base(elsewhere), edits, None).case.network.station["C"].turn


def test_two_edits_cannot_give_one_train_two_units(feed):
    case = feed.case(trip("early", "A 06:30, B 06:40, C 06:50"), LOCAL, BACK)
    assembled = edited(case, trains=[{"train": id, "next": "back"} for id in ("early", "local")])

    assert list(assembled.unapplied.values()) == ["Another edit has the unit of early work back."]


def test_an_edit_waits_through_a_day_without_its_station(feed, case):
    edits = edited(case, stations=[{"station": "C", "turn": False}]).edits
    sunday = assemble(Base(feed.case(trip("short", "A 07:00, B 07:10"))), edits, None)

    assert sunday.notes.dropped == [
        "Set aside the edit “Cedar: trains cannot turn”. No train serves Cedar in this timetable."
    ]
    assert not assemble(Base(case), sunday.edits, None).case.network.station["C"].turn


def random_edits(case, chance):
    def stations(count):
        return chance.choices(list(case.network.station), k=count)

    def train():
        return chance.choice(case.trains).id

    section = chance.choice(case.network.sections)
    return {
        "merges": [dict(zip(("station", "into"), stations(2), strict=True))][: chance.randrange(2)],
        "ways": [{"between": stations(2), "via": stations(chance.randrange(3))} for _ in range(4)],
        "sections": [{"between": [section.a, section.b], "tracks": 1, "run_minutes": 2.5}],
        "stations": [{"station": code, "platforms": 1, "name": "=1"} for code in stations(2)],
        "lines": [{"line": chance.choice(case.trains).line, "unit_type": "other"}],
        "trains": [{"train": train(), link: train()} for link in ("next", "joined") * 5],
    }


@pytest.mark.parametrize("seed", range(60))
def test_any_edits_leave_a_case_that_can_be_saved_and_whose_day_is_feasible(seed):
    case = random_case(seed)
    assembled = edited(case, **random_edits(case, random.Random(seed)))
    saved = case_from_bytes(case_to_bytes(assembled.case), "case.zip")

    assert (saved.trains, saved.network) == (assembled.case.trains, assembled.case.network)
    assert Checker(Situation(saved, Disruption())).check(Plan()).violations == ()
    assert all(described(entry, assembled.edits.known_as) for entry in assembled.edits.entries())
