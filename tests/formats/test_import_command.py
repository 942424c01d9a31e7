import pytest
import typer
from typer.testing import CliRunner

from app.imports.commands import import_feed
from tests.builders import passengers
from tests.formats.gtfs.small_feeds import LOCAL, trip
from tests.formats.refusals import refusal
from turnout.formats.cases import read_case


@pytest.fixture
def run(feed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    feed.write(LOCAL, trip("other", "C 08:00, D 08:10", route="S2"))
    command = typer.Typer()
    command.command()(import_feed)
    return lambda line: CliRunner().invoke(command, line, catch_exceptions=False).stdout


def test_the_command_writes_a_case_and_tells_what_it_guessed(run, tmp_path):
    (tmp_path / "counts.csv").write_text("origin,destination,hour,passengers\nA,C,7,40\n")
    options = "--demand counts.csv --capacity 200 --routes S1 --name [west]"
    output = run(f"feed --date 2026-03-10 {options} -o west.zip")
    case = read_case(tmp_path / "west.zip")

    assert [(train.id, train.capacity) for train in case.trains] == [("local", 200)]
    assert [row.passengers for row in case.demand] == [40]
    assert output.startswith("[west]\n- Read 1 train on 1 line for Tuesday 2026-03-10")
    assert "Guessed single track" in output


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--date 10/03/2026", "--date: '10/03/2026' is not a date; write YYYY-MM-DD"),
        ("--date 2026-03-10 --routes ,", "--routes: Name at least one route."),
        ("--date 2026-03-10 --demand absent.csv", "absent.csv: There is no such file."),
        ("--date 2026-03-10 --demand-times late", "--demand-times: This must be 'entry' or"),
        ("--date 2030-01-01", "date: The feed has no trains on 2030-01-01."),
    ],
)
def test_a_refused_import_writes_nothing(run, tmp_path, options, message):
    assert refusal(run, f"feed {options} -o case").startswith(message)
    assert not (tmp_path / "case").exists()


def test_the_command_takes_a_matrix_its_names_and_edits_and_writes_a_workbook(run, tmp_path):
    files = {
        "m.csv": ",AL,CE\nAL,,\nCE,40,",
        "names.csv": "name,station\nAL,Alder\nCE,Cedar",
        "p.csv": "hour,share\n8,1",
        "edits.json": '{"sections": [{"between": ["Alder", "Birch"], "tracks": 1}]}',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    line = "feed --date 2026-03-10 --demand m.csv --profile p.csv --edits edits.json -o west.xlsx"

    assert "m.csv, row 3, column 1: There is no station 'CE'. Did you mean Cedar" in refusal(
        run, line
    )
    run(f"{line} --demand-names names.csv --demand-rows destinations --demand-times exit")
    case = read_case(tmp_path / "west.xlsx")
    assert case.demand == (passengers(40, "A-C", "07:39", "08:39"),)
    assert case.network.section("A", "B").tracks == 1
