"""Counts as railways publish them: with their own headers, several days, or counters' readings."""

import datetime
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import case, network, passengers, train
from tests.formats.refusals import refusal
from tests.formats.test_demand_shapes import file, totals
from turnout.formats.assembly import Base, assemble
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.edits import Edits
from turnout.formats.workbooks import workbook_bytes
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.results.caveats import assumptions
from turnout.scores.scorer import Scorer
from turnout.troubles.disruption import Disruption

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TUESDAY, FRIDAY, SATURDAY, SUNDAY = (datetime.date(2026, 3, day) for day in (10, 13, 14, 15))
NAMES = {"A": "Alder", "B": "Birch", "C": "Cedar", "D": "Damson"}
LINE = network("A-B-C-D")
RAILWAY = case(
    replace(LINE, stations=tuple(replace(s, name=NAMES[s.code]) for s in LINE.stations)),
    train("down", "A 07:00, B 07:05, C 07:10, D 07:15"),
    train("up", "D 17:07, C 17:12, B 17:17, A 17:22"),
)


def read(content, date=TUESDAY, name="counts.csv", **options):
    day = replace(RAILWAY, settings=RAILWAY.settings.model_copy(update={"date": date}))
    content = content.read_bytes() if isinstance(content, Path) else content
    return assemble(Base(day), Edits(), Counts(file(content, name), None, DemandOptions(**options)))


def total(*arguments, **options):
    return sum(totals(read(*arguments, **options)).values())


def marks(assembled):
    return set(assembled.case.settings.guessed) - {"demand.times"}


def by(header, *labels):
    """One journey, with 1, 10, 100 ... passengers under the labels."""
    rows = (f"A,D,{label},{10**place}" for place, label in enumerate(labels))
    return "\n".join((f"origin,destination,{header},passengers", *rows))


@pytest.mark.parametrize("folder", ["day-type-column-summed", "weekends-holiday-label"])
def test_a_column_of_kinds_of_day_gives_each_day_its_own(folder):
    table = INPUTS / folder / "counts.csv"

    assert (total(table), total(table, SATURDAY)) == (400, 150)


def test_passengers_of_other_days_are_accounted_for():
    notes = read(INPUTS / "day-type-column-summed/counts.csv").notes

    assert notes.dropped == ["Left out 240 passengers counted on other days."]


def test_of_several_months_the_day_takes_its_own():
    assembled = read(INPUTS / "months-summed/counts.csv")

    assert totals(assembled) == {("A", "D"): 400}
    assert "Took the counts of March 2026, and read each figure as one day's." in (
        assembled.notes.guessed
    )


@pytest.mark.parametrize(
    ("table", "date", "expected"),
    [
        (by("x", "Mon-Thu", "Fri", "Sat & Sun"), TUESDAY, 1),
        (by("x", "Monday to Thursday", "Friday", "Sunday/Holiday"), FRIDAY, 10),
        (by("x", "Working day", "Non-working day"), SUNDAY, 10),
        (by("x", "Mo-Fr", "Sa", "So"), SUNDAY, 100),
        (by("x", "Average Weekday", "All days", "Holiday", "Total"), TUESDAY, 1),
        (by("x", "Weekday", "weekdays", "Weekend"), TUESDAY, 11),
        (by("x", "Weekday (school holidays)", "Weekday"), TUESDAY, 10),
        (by("x", "2026-03-09", "2026-03-10"), TUESDAY, 10),
        (by("x", "Feb 26", "Mar 26"), TUESDAY, 10),
        (by("x", "202602", "202603"), TUESDAY, 10),
        (by("period", "2025-03", "2025-12"), TUESDAY, 1),
        (by("month", "2", "3", "12"), TUESDAY, 10),
        (by("month", "2026-02-01", "2026-03-01"), TUESDAY, 10),
        (by("Year", "2024", "2025"), TUESDAY, 10),
        (by("year,month", "2025,March", "2026,February", "2026,March"), TUESDAY, 100),
        (by("month,day", "Feb,Weekday", "Mar,Weekday", "Mar,Weekend"), TUESDAY, 10),
        (by("date,dow", "2026-03-09,1", "2026-03-10,2"), TUESDAY, 10),
        (by("x", "WD", "WE"), SUNDAY, 10),
        (by("x", "Tue 3 Mar 2026", "Tue 10 Mar 2026"), TUESDAY, 10),
        (by("x", "2024", "2025"), TUESDAY, 10),
        (by("year,month,day", "2026,3,9", "2026,3,10"), TUESDAY, 10),
        (by("date", "2026-03-09T07:00:00.000", "2026-03-10T07:00:00.000"), TUESDAY, 10),
        (by("hour,timestamp", "7,2026-03-09 07:00", "7,2026-03-10 07:00"), TUESDAY, 10),
        ("from,to,pax,remark\nA,D,1,Shut on Sunday\nD,A,2,Saturday market", TUESDAY, 3),
        (by("day,date", "Monday,03/04/2024", "Tuesday,03/05/2024"), TUESDAY, 10),
        (by("train", "2001", "2003"), TUESDAY, 11),
        ("from,to,Weekday,Saturday,Sunday,Total\nA,D,4,2,1,7", SATURDAY, 2),
        ("from,to,hour,Weekday trips,Weekend trips\nA,D,7,4,2", TUESDAY, 4),
        ("from,to,2026-02,2026-03\nA,D,4,2", TUESDAY, 2),
        ("from,to,2024,2025\nA,D,4,2", TUESDAY, 2),
        ("month,from,A,D\n2,A,,4\n2,D,,\n3,A,,2\n3,D,,", TUESDAY, 2),
        ("stop,x,ons,offs\nA,Sat,4,0\nD,Sat,0,4\nA,Sun,2,0\nD,Sun,0,2", SUNDAY, 2),
    ],
)
def test_days_months_and_years_are_never_added_up_unasked(table, date, expected):
    assert total(table, date) == expected


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("quarter", ("Q1", "Q2")),
        ("x", ("Q1 2026", "Q2 2026")),
        ("x", ("10 Mar", "11 Mar")),
        ("day_of_week", ("1", "2")),
        ("x", ("Weekday summer", "Weekday winter")),
    ],
)
def test_days_that_cannot_be_told_are_refused_until_chosen_or_added_up(header, labels):
    table = by(header, *labels)

    assert f'--demand-only "{header}={labels[1]}"' in refusal(read, table)
    assert total(table, only={header: labels[1]}) == 10
    assert total(table, add_up=[header]) == 11


def test_a_label_that_is_not_known_may_be_the_days_own():
    table = by("x", "Normal", "Saturday", "Sunday")

    assert "A Tuesday could be 'Normal' or 'Saturday'." in refusal(read, table)
    assert total(table, SUNDAY) == 100


def test_a_figure_of_several_days_is_divided_by_them():
    assert total(by("month", "Jan", "Feb", "Mar"), days=20) == 5


def test_a_value_that_no_row_has_is_refused_with_those_that_there_are():
    assert "It has Q1 and Q2." in refusal(read, by("quarter", "Q1", "Q2"), only={"quarter": "Q3"})


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (by("day", "Weekday"), "counts.csv"),
        (by("date", "2026-03-09", "2026-03-10"), "counts.csv"),
        (by("date", "2026-03-10"), "counts.csv"),
        (by("x", "Weekday", "Saturday"), "counts.csv"),
        ("from,to,Average weekday trips\nA,D,5", "counts.csv"),
        ("Exit stations,WEEKDAY,\n,A,D\nA,,5\nD,5,", "counts.csv"),
        ("from,to,pax\nA,D,5", "weekday_2025.csv"),
    ],
)
def test_another_kind_of_day_stands_in_for_a_sunday_and_is_marked(table, name):
    sunday = read(table, SUNDAY, name)

    assert marks(sunday) == {"demand.other_day"}
    assert any(n.startswith("The table has no counts for a Sunday.") for n in sunday.notes.guessed)
    assert marks(read(table, TUESDAY, name)) == set()


def test_counts_of_no_stated_day_are_marked_at_the_weekend():
    assert marks(read("from,to,pax\nA,D,5", SUNDAY)) == {"demand.any_day"}


def test_a_workbook_with_a_sheet_for_each_kind_of_day_gives_each_day_its_own():
    days = {"Avg Weekday OD": 5, "Avg Saturday OD": 3, "Avg Sunday OD": 2}
    book = workbook_bytes({tab: [("from", "to", "pax"), ("A", "D", n)] for tab, n in days.items()})

    assert [total(book, date) for date in (TUESDAY, SATURDAY, SUNDAY)] == [5, 3, 2]


@pytest.mark.parametrize(
    "table",
    [
        INPUTS / "published-headers-unnamed/counts.csv",
        "HourOfTravel;FromStationName;ToStationName;NumPassengers\n7;A;D;400\n17;D;A;100",
        "Journeys by origin and destination\n\nHour band,Start stn,End stn,Adult trips,All trips "
        "total\n7,A,D,1,400\n17,D,A,1,100",
    ],
)
def test_a_publishers_headers_are_told_by_their_words(table):
    assert read(table).case.demand == (
        passengers(400, "A-D", "07:00", "08:00"),
        passengers(100, "D-A", "17:00", "18:00"),
    )


def test_headers_that_say_nothing_are_listed_and_can_be_named():
    table = "uur,van,naar,aantal\n7,A,D,400"
    columns = {"hour": "1", "origin": "VAN", "destination": "naar", "passengers": "aantal"}

    assert "The header has uur, van, naar and aantal." in refusal(read, table)
    assert "--demand-column" in refusal(read, table)
    assert read(table, columns=columns).case.demand == (passengers(400, "A-D", "07:00", "08:00"),)
    assert "There is no column 'tot'." in refusal(read, table, columns=columns | {"origin": "tot"})


def test_a_table_with_no_header_is_read_by_the_numbers_of_its_columns():
    columns = {"hour": "2", "origin": "3", "destination": "4", "passengers": "5"}
    table = "2026-03-10,7,A,D,400\n2026-03-10,17,D,A,100\n2026-03-11,7,A,D,9"

    assert totals(read(table, columns=columns)) == {("A", "D"): 400, ("D", "A"): 100}


def test_a_days_mean_is_read_rather_than_the_total_of_many():
    assert total("from,to,total_trips,average_trips\nA,D,7700,100") == 100


def test_a_named_column_wins_over_one_that_has_the_name():
    columns = {"origin": "destination", "destination": "origin", "passengers": "adults"}

    assert totals(read("origin,destination,passengers,adults\nA,D,9,4", columns=columns)) == {
        ("D", "A"): 4
    }


def test_of_two_columns_that_could_hold_passengers_neither_is_guessed():
    message = refusal(read, "from,to,Adult trips,Child trips\nA,D,4,2")

    assert "This could be Adult trips or Child trips." in message


@pytest.mark.parametrize("name", ["counts.csv", "with-sum.csv"])
def test_entries_and_exits_are_neither_a_matrix_nor_journeys(name):
    assembled = read(INPUTS / "gate-counts-taken-for-matrix" / name)

    assert totals(assembled, "origin") == {"A": 400, "B": 100, "C": 100, "D": 300}


def test_a_list_whose_figures_repeat_is_no_matrix():
    table = "Halte,P,Q\nAlder,400,300\nBirch,100,100\nCedar,100,100\nDamson,300,400"

    assert "The header has Halte, P and Q." in refusal(read, table)


@pytest.mark.parametrize(
    "corner",
    [
        "Exit station (rows) / Entry station (columns)",
        "Entry station (columns) / Exit station (rows)",
        "Rows: destinations; columns: origins",
        "Origins are in columns",
        "From → To ↓",
    ],
)
def test_a_corner_may_say_in_words_what_the_rows_are(corner):
    table = (INPUTS / "matrix-exit-corner/counts.csv").read_text()
    found = totals(read(corner + table[table.index(",") :]))

    assert (found["A", "D"], found["D", "A"], sum(found.values())) == (300, 30, 858)


def test_readings_of_counters_give_their_differences():
    assembled = read(INPUTS / "running-totals/counts.csv")

    assert totals(assembled, "origin") == {"A": 400, "D": 200}
    assert totals(assembled, "origin", "start", "end")["A", 4 * 3600, 8 * 3600] == 210
    assert any("running totals" in note for note in assembled.notes.guessed)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Alder,08:00", "ALDER,08:00", 400),
        ("525210", "", 400),
        ("525400", "12", 340),
    ],
)
def test_a_counter_may_be_spelt_otherwise_miss_a_reading_or_be_reset(old, new, expected):
    table = (INPUTS / "running-totals/counts.csv").read_text().replace(old, new)

    assert totals(read(table), "origin")["A"] == expected


def test_each_gate_has_its_own_counter_and_the_last_reading_may_be_the_next_days():
    moments = ("2026-03-10,06:00", "2026-03-10,16:00", "2026-03-11,00:00")
    gates = {"A,1": (7_000_000, 10), "A,2": (90_000, 5), "D,1": (50_000, 20)}
    rows = (
        f"{gate},{moment},{first + step * gain},{first + step * gain}"
        for gate, (first, gain) in gates.items()
        for step, moment in enumerate(moments)
    )
    assembled = read("\n".join(("station,gate,date,time,entries,exits", *rows)))

    assert totals(assembled, "origin") == {"A": 30, "D": 40}


def test_a_station_at_which_no_train_stops_gets_no_passengers():
    railway = case(LINE, train("express", "A 07:00, (B) 07:05, C 07:10"))
    assembled = assemble(Base(railway), Edits(), Counts(file("from,to,pax\nA,C,5\nB,C,3\nA,D,1")))

    assert (totals(assembled), assembled.unmapped) == ({("A", "C"): 5}, ())
    assert assembled.notes.dropped == [
        "Dropped 4 passengers to or from 2 stops that no imported train serves: B and D."
    ]


def test_a_peak_that_builds_up_is_counts_unless_the_user_says_otherwise():
    table = "from,to,hour,pax\nA,D,5,100\nA,D,6,200\nA,D,7,350"

    assert (total(table), total(table, figures="running")) == (650, 250)


@pytest.mark.parametrize(
    ("name", "last"),
    [("midnight.xlsx", (60, "23:00", "24:00")), ("epoch-1904.xlsx", (20, "24:15", "24:45"))],
)
def test_a_workbooks_times_from_midnight_on_are_not_dates(name, last):
    first, second = read(INPUTS / "workbook-times" / name).case.demand

    assert first == passengers(400, "A-D", "07:00", "08:00")
    assert second == passengers(last[0], f"{second.origin}-{second.destination}", *last[1:])


def test_a_result_says_that_a_sunday_runs_on_weekday_counts():
    sunday = read(by("day", "Weekday"), SUNDAY).case

    assert "Passengers were counted on another kind of day, and are used unchanged." in (
        assumptions(Scorer(Situation(sunday, Disruption()), journeys_of(sunday)))
    )
