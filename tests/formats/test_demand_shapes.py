"""Counts as a matrix, by the day, by exit, by station, in a workbook, and under other names."""

import datetime
import random
from collections import Counter

import pytest

from tests.builders import at, passengers
from tests.formats.gtfs.small_feeds import LINE, TUESDAY, stop, trip
from tests.formats.refusals import refusal
from turnout.formats.assembly import assemble
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.edits import Edits, read_names
from turnout.formats.files import File
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.importer import read_day
from turnout.formats.workbooks import workbook_bytes

TRIPS = [
    trip(f"{way}{hour}", f"{a} {hour}:00, B {hour}:10, {b} {hour}:20")
    for hour in (7, 8, 12, 17)
    for way, a, b in (("down", "A", "C"), ("up", "C", "A"))
]
MATRIX = {("A", "B"): 10, ("A", "C"): 1250, ("C", "A"): 30}


def file(content, name="counts.csv"):
    return File(name, content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def stops():
    return LINE


@pytest.fixture
def read(feed, stops):
    base = read_day(
        Feed(feed.write(*TRIPS, stops=stops)), TUESDAY, None, None, None, lambda _: None
    )

    def read(content, profile=None, names=(), **options):
        counts = Counts(file(content), profile and file(profile, "p.csv"), DemandOptions(**options))
        return assemble(base, Edits(names=[{"name": n, "station": s} for n, s in names]), counts)

    return read


def totals(assembled, *by):
    found = Counter()
    for row in assembled.case.demand:
        key = tuple(getattr(row, name) for name in by or ("origin", "destination"))
        found[key if len(key) > 1 else key[0]] += row.passengers
    return dict(found)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,,10,1250\nB,0,,0\nC,30,0,",
        "From \\ To;Alder;Birch;Cedar;Total\nAlder;-;10;1.250;1.260\nCedar;30;-;-;30\n"
        "Sum;30;10;1.250;",
        "Exit stations,Entry stations->,,WEEKDAY\n,A,B,C,Exits\nA, - , - , 30 ,30\nB, 10 ,-,-,10\n"
        'C," 1,250 ",-,-,"1,250"\nEntries,"1,260",-,30,"1,290"\n,,,,\nSource: gates,,,,',
        "Trips to work\n\nCode,Name,A,B,C\nA,Alder,,10,1250\nB,Birch,,,\nC,Cedar,30,,",
        "Origin,Alder,Birch,Cedar\nA,,10,1250\nC,30,,",
        "C,B,A,from \\ to\n1250,10,,A\n,,30,C",
        ",A,B,C\nA,,10,1250\nB,,,\nC,30,,",
        ",A,B,C,Remarks\nA,,10,1250,checked\nC,30,,,",
        "Origin ->,A,C\nA,,30\nB,10,\nC,1250,",
    ],
)
def test_a_matrix_is_read_the_way_round_that_it_says(read, text):
    assert totals(read(text)) == MATRIX


def test_a_matrix_that_does_not_say_has_origins_in_rows_unless_told(read):
    text = ",A,C\nA,,5\nC,,"

    assert "Took the rows of counts.csv as origins, as it does not say." in read(text).notes.guessed
    assert totals(read(text, rows="destinations")) == {("C", "A"): 5}


def test_a_matrix_may_have_a_column_of_hours(read):
    demand = read("hour,from,A,C\n7,A,,5\n7,C,6,\n8,A,,7").case.demand

    assert demand[2] == passengers(7, "A-C", "08:00", "09:00")


@pytest.mark.parametrize("stops", [(stop("A", 0, name="Ora"), LINE[1], stop("C", 20, name="All"))])
def test_a_station_is_not_taken_for_the_hour_or_a_total(read):
    assert totals(read(",Ora,All\nOra,,5\nAll,6,")) == {("A", "C"): 5, ("C", "A"): 6}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,C\nA,,x\nC,?,", ", row 2, C: 'x' is not a number.\ncounts.csv, row 3, A: '?' is not"),
        (",A,C\nA,,1\nC,2,\n,A,C\nA,,3", ", row 5, column 1: 'A' is already in row 2."),
        ("Origin,A,C,Exits\nA,,1,1\nC,2,,2", ", row 1, rows: Its labels call the rows both"),
    ],
)
def test_a_fault_in_a_matrix_is_refused_with_its_place(read, text, message):
    assert refusal(read, text).startswith(f"counts.csv{message}")


@pytest.mark.parametrize(
    "profile",
    [
        "hour,share\n7,0.75\n17,0.25",
        "Time;Percent\n07:00-08:00;75 %\n17:00-18:00;25 %\nTotal;100 %",
    ],
)
def test_a_day_is_spread_by_its_profile(read, profile):
    assembled = read("from,to,passengers\nA,C,100", profile)

    assert totals(assembled, "start") == {at("07:00"): 75, at("17:00"): 25}
    assert not [mark for mark in assembled.case.settings.guessed if mark.startswith("demand")]


def test_lone_passengers_follow_the_profile_too(read):
    hours = totals(read("from,to,pax\n" + "A,C,1\n" * 400, "hour,share\n7,1\n8,2\n17,1"), "start")

    assert [hours[at(f"{h}:00")] for h in (7, 8, 17)] == pytest.approx([100, 200, 100], abs=3)


def test_without_a_profile_a_day_follows_the_trains_and_is_marked_as_a_guess(read):
    assembled = read("from,to,passengers\nA,C,1000")
    hours = totals(assembled, "start")

    assert sum(hours.values()) == 1000
    assert hours.keys() == {at(f"{hour}:00") for hour in (7, 8, 12, 17)}
    assert hours[at("08:00")] > 2 * hours[at("12:00")]
    assert "demand.times" in assembled.case.settings.guessed


def test_without_a_profile_people_go_to_the_busier_station_in_the_morning(read):
    assembled = read("from,to,pax\nA,C,900\nC,A,900\nB,C,2000\nC,B,2000")
    found = totals(assembled, "origin", "destination", "start")

    assert found["A", "C", at("08:00")] > 1.5 * found["C", "A", at("08:00")]
    assert found["C", "A", at("17:00")] > 1.5 * found["A", "C", at("17:00")]


def test_faults_in_the_counts_and_the_profile_come_together(read):
    lines = refusal(read, "from,to,pax\nA,C,x", "hour,share\n7,y").splitlines()

    assert [line.partition(":")[0] for line in lines] == [
        "counts.csv, row 2, pax",
        "p.csv, row 2, share",
    ]


@pytest.mark.parametrize(("column", "options"), [("exit hour", {}), ("hour", {"times": "exit"})])
def test_those_counted_at_the_exit_set_out_a_ride_earlier(read, column, options):
    demand = read(f"from,to,{column},pax\nA,C,8,5\nB,C,8,6", **options).case.demand

    assert demand == (
        passengers(5, "A-C", "07:40", "08:40"),
        passengers(6, "B-C", "07:50", "08:50"),
    )


@pytest.mark.parametrize("seed", range(5))
def test_journeys_from_boardings_and_alightings_add_up_to_both(read, seed):
    chance = random.Random(seed)
    real = {(a, b): chance.randint(50, 900) for a in "ABC" for b in "ABC" if a != b}
    on = {s: sum(n for (a, _), n in real.items() if a == s) for s in "ABC"}
    off = {s: sum(n for (_, b), n in real.items() if b == s) for s in "ABC"}
    rows = "".join(f"{s},7,{on[s]},{off[s]}\n" for s in "ABC")
    assembled = read(f"Stop,Hour,Ons,Offs\n{rows}Total,,9,9")

    assert totals(assembled, "origin") == on
    assert totals(assembled, "destination") == pytest.approx(off, abs=2)
    assert "demand.destinations" in assembled.case.settings.guessed


def test_each_period_of_boardings_goes_its_own_way(read):
    rows = "A,7,90,0\nC,7,0,80\nC,17,70,0\nA,17,0,60"
    assembled = read(f"station,hour,boardings,alightings\n{rows}")

    assert totals(assembled, "origin", "destination", "start") == {
        ("A", "C", at("07:00")): 90,
        ("C", "A", at("17:00")): 70,
    }
    assert "Scaled the 140 alightings to match the 160 boardings." in assembled.notes.guessed


def test_a_workbook_is_read_with_its_times_fractions_and_profile(read):
    rows = [("Counts",), (), ("From", "To", "Start", "End", "Count")]
    rows += [("A", "C", datetime.time(7), datetime.timedelta(hours=25), 1.125)] * 8
    by_day = {"OD": [("from", "to", "pax"), ("A", "C", 8)], "Profile": [("hour", "share"), (8, 1)]}

    assert totals(read(workbook_bytes({"Notes": [("None",)], "OD": rows})), "start", "end") == {
        (at("07:00"), at("25:00")): 9
    }
    assert read(workbook_bytes(by_day)).case.demand == (passengers(8, "A-C", "08:00", "09:00"),)


def test_of_several_sheets_one_must_be_named(read):
    book = workbook_bytes(
        {day: [(None, "A", "C"), ("A", 0, n), ("C", 0, 0)] for day, n in (("Week", 5), ("Sun", 2))}
    )

    assert "Several sheets hold counts: Week and Sun." in refusal(read, book)
    assert "There is no sheet 'Sat'. It has Week and Sun." in refusal(read, book, sheet="Sat")
    assert totals(read(book, sheet="sun")) == {("A", "C"): 2}


@pytest.mark.parametrize("stops", [(stop("A", 0, name="Plzeň"), *LINE[1:])])
def test_a_guessed_encoding_is_told_and_can_be_changed(read):
    data = "from,to,hour,pax\nPlzeň,C,7,5".encode("cp1250")

    assert "Read counts.csv as Windows-1252, not being UTF-8." in read(data).notes.guessed
    assert totals(read(data, encoding="cp1250")) == {("A", "C"): 5}


@pytest.mark.parametrize(
    "stops",
    [
        [
            stop(id, 10 * n, name=name)
            for n, (id, name) in enumerate(
                zip("ABC", ("Ølmark", "Łąkowo", "Iş\u0131kdere"), strict=True)
            )
        ]
    ],
)
def test_a_name_matches_in_capitals_and_without_its_own_letters(read):
    found = totals(read("from,to,pax\nOLMARK,LAKOWO,10\nIŞIKDERE,LAKOWO,30"))

    assert found == {("A", "B"): 10, ("C", "B"): 30}


UNKNOWN = "from,to,hour,pax\nA,C,7,1\nBirk,C,7,20\nCD,birk,7,300\nZoo,A,7,4000"


def test_names_that_mean_no_station_are_listed_with_passengers_and_suggestions(read):
    assembled = read(UNKNOWN)

    assert [(each.name, each.passengers, each.suggestions[:1]) for each in assembled.unmapped] == [
        ("Zoo", 4000, ()),
        ("Birk", 320, ("B",)),
        ("CD", 300, ("C",)),
    ]
    assert assembled.notes.dropped[0].startswith("Left out 4,320 passengers to or from 3 names")
    assert {"demand.unmapped", "demand.mostly_unmapped"} <= {*assembled.case.settings.guessed}
    assert "demand.mostly_unmapped" not in read(f"{UNKNOWN}\nC,A,7,5000").case.settings.guessed


def test_a_name_is_mapped_whatever_its_case_or_left_out_with_a_note(read):
    assembled = read(UNKNOWN, names=[("BIRK", "B"), ("CD", "Cedar"), ("Zoo", None)])

    assert totals(assembled) == {("A", "C"): 1, ("B", "C"): 20, ("C", "B"): 300}
    assert assembled.unmapped == ()
    assert assembled.notes.dropped == [
        "Dropped 4,000 passengers to or from 1 name that you chose to leave out: Zoo."
    ]


def test_demand_stays_estimated_while_no_name_is_mapped(read):
    assembled = read(",X,Y\nX,,5\nY,6,")

    assert assembled.case.demand_is_estimated and assembled.case.demand
    assert {each.name for each in assembled.unmapped} == {"X", "Y"}


def test_names_may_come_as_a_table():
    edits = read_names(file("Code;Station name\nBK;Birch\nZoo;"))

    assert [(each.name, each.station) for each in edits.names] == [("BK", "Birch"), ("Zoo", None)]
