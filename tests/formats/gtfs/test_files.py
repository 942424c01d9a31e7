"""A feed's files as they are really published, and the ones that cannot be used."""

import zipfile

import pytest

from tests.formats.gtfs.small_feeds import TUESDAY, stop, trip
from tests.formats.refusals import edit, refusal
from turnout.formats.gtfs import import_gtfs


def test_an_untidy_zip_reads_as_the_clean_folder(feed, tmp_path):
    clean = feed.case()
    with zipfile.ZipFile(tmp_path / "untidy.zip", "w") as archive:
        for file in feed.folder.iterdir():
            padded = file.read_text().replace(",", " , ").replace("\n", " \r\n\r\n")
            archive.writestr(f"export/gtfs/{file.name}", padded.encode("utf-8-sig"))
            archive.writestr(f"export/gtfs/._{file.name}", b"\x00\x05\x16\x07")
            archive.writestr(f"__MACOSX/{file.name}", b"\x00\x05\x16\x07")

    assert import_gtfs(tmp_path / "untidy.zip", TUESDAY).case == clean


def test_ids_are_text(feed):
    stops = [stop("NA", 0), stop("007", 10), stop("7", 20)]
    case = feed.case(trip("001", "NA 07:00, 007 07:10, 7 07:20"), stops=stops)

    assert [call.station for call in case.train["001"].calls] == ["NA", "007", "7"]


def test_a_stray_quote_swallows_no_later_stop(feed):
    edit(feed.write() / "stops.txt", "Alder", '"Alder')
    stations = import_gtfs(feed.folder, TUESDAY).case.network.stations

    assert [station.name for station in stations] == ['"Alder', "Birch", "Cedar"]


def test_a_quote_that_leaves_the_cells_unclear_is_refused_with_its_line(feed):
    edit(feed.write() / "stops.txt", "Birch", '"Birch, West')

    assert "stops.txt, row 3: A quotation mark is never closed" in refusal(
        import_gtfs, feed.folder, TUESDAY
    )


def test_a_file_in_a_windows_encoding_is_read_and_reported(feed):
    stops = feed.write() / "stops.txt"
    stops.write_bytes(stops.read_bytes().replace(b"Alder", "Genève".encode("cp1252")))
    imported = import_gtfs(feed.folder, TUESDAY)

    assert imported.case.network.station["A"].name == "Genève"
    assert "Read 1 file as Windows-1252, not being UTF-8: stops.txt." in imported.notes


def test_every_missing_file_is_named(feed):
    assert feed.refusal(agency=None, routes=None, calendar=None).splitlines() == [
        f"{feed.folder}: agency.txt is missing.",
        f"{feed.folder}: routes.txt is missing.",
        f"{feed.folder}: calendar.txt or calendar_dates.txt is needed.",
    ]


def test_a_folder_of_something_else_is_no_feed(tmp_path):
    assert "This is not a GTFS feed: it has no stop_times.txt" in refusal(
        import_gtfs, tmp_path, TUESDAY
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("stop_times", "07:10", "7.10", ", row 3, arrival_time: '7.10' is not a time"),
        ("stop_times", ",B,", ",Q,", ", row 3, stop_id: 'Q' is not in stops.txt"),
        ("stop_times", ",B,2", ",B,", ", row 3, stop_sequence: This cell is empty"),
        ("stop_times", "stop_sequence", "order", ", row 1, stop_sequence: This column is missing"),
        ("stops", "Birch,0.0", "Birch,91", ", row 3, stop_lat: This must be at most 90"),
        ("stops", "Birch,0.0", "Birch,", ", row 3, stop_lat: This cell is empty"),
        ("stops", "D,Damson", "A,Damson", ", row 5, stop_id: 'A' is already in row 2"),
        ("calendar", "20261231", "31.12.26", ", row 2, end_date: '31.12.26' is not a date"),
        ("agency", "Zurich", "Zurick", ", agency_timezone: 'Europe/Zurick' is not a time zone"),
        ("agency", "W,Woodland,Europe/Zurich", "", ": No agency is listed"),
        ("routes", "S1,2", "", ": No route is listed"),
        ("trips", "S1,daily,local,,", "", ": The only rail route to import, S1, has no trips"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cause(feed, file, old, new, message):
    edit(feed.write() / f"{file}.txt", old, new)

    assert f"{file}.txt{message}" in refusal(import_gtfs, feed.folder, TUESDAY)


def test_a_fault_in_a_stop_that_no_train_uses_does_no_harm(feed):
    edit(feed.write() / "stops.txt", "Fir,0.0", "Fir,unknown")

    assert len(import_gtfs(feed.folder, TUESDAY).case.network.stations) == 3


def test_the_case_takes_its_name_and_time_zone_from_the_agency(feed):
    settings = feed.case().settings

    assert (settings.name, settings.timezone) == ("Woodland", "Europe/Zurich")
    assert settings.date == TUESDAY


def test_faults_in_several_tables_are_reported_together(feed):
    folder = feed.write(
        calendar_dates=["service_id,date,exception_type", "daily,March,1"],
        frequencies=["trip_id,start_time,end_time,headway_secs", "local,07:00:00,08:00:00,often"],
        transfers=["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "A,B,2,long"],
    )
    edit(folder / "stop_times.txt", "07:10", "soon")
    edit(folder / "stops.txt", "Alder,0.0", "Alder,north")
    edit(folder / "agency.txt", "Zurich", "Zurch")
    files = [
        line.partition(".txt")[0] for line in refusal(import_gtfs, folder, TUESDAY).splitlines()
    ]

    assert sorted(files) == [
        "agency",
        "calendar_dates",
        "frequencies",
        "stop_times",
        "stops",
        "transfers",
    ]


def test_missing_columns_of_several_tables_are_reported_together(feed):
    lines = feed.refusal(routes=["route_id", "S1"], stop_times=["trip_id,stop_id"]).splitlines()

    assert [line.partition(",")[0] for line in lines] == ["routes.txt", *["stop_times.txt"] * 3]


def test_stop_times_of_a_trip_that_is_not_listed_are_reported(feed):
    folder = feed.write()
    edit(folder / "stop_times.txt", "local,07:10", "LOCAL,07:10")

    assert import_gtfs(folder, TUESDAY).report.dropped == [
        "Dropped the stop times of 1 trip not in trips.txt: 'LOCAL'."
    ]
