"""A table of journeys that comes with a feed."""

import pytest

from tests.builders import passengers
from tests.formats.gtfs.small_feeds import LOCAL, TUESDAY, trip
from tests.formats.refusals import refusal
from turnout.formats.gtfs import import_gtfs

HOURLY = "origin,destination,hour,passengers"
PERIODS = "origin,destination,start,end,passengers"
DATED = f"{HOURLY},date"


@pytest.fixture
def read(feed, tmp_path):
    folder = feed.write(LOCAL, trip("last", "C 24:10, B 24:20, A 24:30"))

    def read(*lines):
        (tmp_path / "counts.csv").write_text("\n".join(lines), encoding="utf-8")
        return import_gtfs(folder, TUESDAY, demand=tmp_path / "counts.csv")

    return read


def counts(imported):
    return [row.passengers for row in imported.case.demand]


@pytest.mark.parametrize(
    "lines",
    [
        (PERIODS, "A,C,07:00,08:00,40"),
        (HOURLY, "alder,Cedar Station,7,40"),
        ("Hour;Entry station;Exit station;Riders", "7 AM;A;C;40"),
        (HOURLY, "A,C,7,40", "Total,,,40"),
        (HOURLY, "A,C,7,40", "A,Total,7,40", "A,C,Total,40", "", "Source: gates,,,"),
        (HOURLY, "A,C,7,40", "A,B,7,-"),
        (PERIODS, "A,C,7,8,40"),
        (HOURLY, "A,C,0700-0800,40"),
        ("from code,from name,to stop id,to stop name,hour,pax", "8501,Alder,C,Cdr,7,40"),
        *(
            ("from,to,time,pax", f"A,C,{time},40")
            for time in ("07:00-08:00", "7–8", "7 to 8 am", "7h")
        ),
        ("from,to,timestamp,pax", "A,C,2026-03-10 07:00,40", "A,C,2026-03-11 07:00,9"),
        ("from,to,06:00,07:00,Total", "A,C,,40,40"),
    ],
)
def test_journeys_go_by_period_or_hour_and_by_code_or_name(read, lines):
    case = read(*lines).case

    assert case.demand == (passengers(40, "A-C", "07:00", "08:00"),)
    assert not case.demand_is_estimated


@pytest.mark.parametrize("lines", [(HOURLY, "C,A,0,5"), (PERIODS, "C,A,00:00,01:00,5")])
def test_the_hours_after_midnight_end_the_service_day(read, lines):
    imported = read(*lines)

    assert imported.case.demand == (passengers(5, "C-A", "24:00", "25:00"),)
    assert any(note.startswith("Moved 5 passengers") for note in imported.notes)


def test_the_hour_before_the_first_train_stays_in_the_morning(read):
    assert read(HOURLY, "A,C,6,5").case.demand == (passengers(5, "A-C", "06:00", "07:00"),)


def test_a_period_may_end_at_midnight_by_the_clock(read):
    demand = read(PERIODS, "C,A,23:00,00:00,5").case.demand

    assert demand == (passengers(5, "C-A", "23:00", "24:00"),)


def test_periods_that_have_only_a_start_last_until_the_next(read):
    demand = read("from,to,start,pax", "A,C,07:00,4", "A,C,07:15,5", "A,B,07:45,6").case.demand

    assert demand[1] == passengers(5, "A-C", "07:15", "07:30")


def test_rows_that_differ_only_in_a_column_that_is_not_read_are_added_up_with_a_note(read):
    imported = read(f"{HOURLY},ticket", "A,C,7,40,Adult", "A,C,7,2,Child")

    assert sum(counts(imported)) == 42
    assert "Added up 1 row with the same stations and time as an earlier one: 3." in imported.notes


def test_an_afternoon_span_may_say_pm_once(read):
    demand = read(HOURLY, "A,C,5-6 PM,4", "A,C,11-1 PM,5").case.demand

    assert demand == (
        passengers(4, "A-C", "17:00", "18:00"),
        passengers(5, "A-C", "11:00", "13:00"),
    )


@pytest.mark.parametrize(
    ("days", "taken"),
    [
        (("2026-03-03", "2026-03-09"), "the same weekday"),
        (("2026-02-27", "2026-03-08"), "a working day"),
        (("Weekdays", "Saturday"), "its kind"),
        (("Tue", "Weekday"), "its name"),
    ],
)
def test_without_counts_of_the_date_the_likest_day_stands_in(read, days, taken):
    assert counts(read(DATED, f"A,C,7,40,{days[0]}", f"A,C,7,99,{days[1]}")) == [40], taken


def test_fractions_are_rounded_so_that_the_total_stays(read):
    assert sum(counts(read(HOURLY, *["A,C,7,0.4"] * 10))) == 4


@pytest.mark.parametrize("number", ["1,250", "1.250"])
def test_a_mark_among_whole_counts_separates_thousands(read, number):
    assert counts(read(HOURLY.replace(",", ";"), f"A;C;7;{number}", "A;B;7;12")) == [1250, 12]


def test_journeys_that_no_train_could_serve_are_dropped_with_a_note(read):
    imported = read(HOURLY, "A,C,7,40", "A,Fir,7,3", "B,B,7,2")

    assert counts(imported) == [40]
    assert "Dropped 3 passengers to or from 1 stop that no imported train serves: Fir." in (
        imported.notes
    )
    assert "Dropped 2 passengers who end where they start." in imported.notes


@pytest.mark.parametrize(
    ("day", "other"),
    [
        ("2026-03-10", "2026-03-13"),
        ("2026-03-10 00:00:00", "2026-03-13 00:00:00"),
        ("20260310", "20260313"),
        ("10.03.2026", "09.03.2026"),
        ("10/03/2026", "13/03/2026"),
        ("3/10/26", "3/13/26"),
        ("10 Mar 2026", "9 Mar 2026"),
        ("46091", "46094"),
    ],
)
def test_only_the_imported_day_is_taken_from_several(read, day, other):
    assert counts(read(DATED, f"A,C,7,40,{day}", f"A,C,7,99,{other}")) == [40]


def test_the_night_comes_from_the_next_date_if_the_table_has_it(read):
    rows = "C,A,0,1,2026-03-10", "A,C,7,2,2026-03-10", "C,A,0,3,2026-03-11", "A,C,7,4,2026-03-11"

    assert counts(read(DATED, *rows)) == [2, 3]


def test_counts_of_one_other_day_are_used_with_a_note(read):
    notes = read(DATED, "A,C,7,40,2025-11-04").notes

    assert "Used the passengers counted on 2025-11-04 for 2026-03-10." in notes


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((HOURLY, "Aldre,C,7,1"), ", row 2, origin: There is no station 'Aldre'. Did you mean Al"),
        ((HOURLY, "A,C,7,n/a"), ", row 2, passengers: 'n/a' is not a number."),
        ((HOURLY, 'A,C,7,"1,250"'), ", row 2, passengers: 1,250 could be 1.25 or 1250."),
        ((HOURLY, "A,C,700,1"), ", row 2, hour: An hour is from 0 to 72, not 700."),
        ((PERIODS, "A,C,08:00,07:00,1"), ", row 2, end: The period ends before it starts."),
        (
            ("origin,destination,passengers,when", "A,C,1,7:00"),
            ", row 1, when: This seems to hold t",
        ),
        (("origin,destination,hour", "A,C,1"), ", row 1, passengers: This column is missing."),
        (("origin,destination,end,passengers", "A,C,8,1"), ", row 1: There is an end but no start"),
        (("Counts", "none yet"), ": No table of counts was found."),
        ((HOURLY, "A,C,7,1", "Evening", "A,C,8,1"), ", row 3: This row has one cell"),
        ((HOURLY, *["A,C,7,1000000"] * 15), ": This gives 15,000,000 passengers"),
        ((HOURLY,), ": No passenger in this table travels on the network."),
        (
            (DATED, "A,C,7,1,10/03/2026", "A,C,7,1,03/10/2026"),
            ", date: '03/10/2026' and '10/03/2026' could have the day or the month first.",
        ),
        (
            (DATED, "A,C,7,1,2026-03-10", "A,C,7,1,Sunday"),
            ", date: '2026-03-10' and 'Sunday' are not dates of one spelling.",
        ),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cause(read, lines, message):
    assert refusal(read, *lines).startswith(f"counts.csv{message}")
