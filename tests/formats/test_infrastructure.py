"""What only a planner knows, in a case's files and in edits."""

import io
from dataclasses import replace

import openpyxl
import pytest

from tests.builders import case, network, train
from tests.formats.refusals import edit, refusal
from tests.formats.test_edits import edited
from tests.random_cases import random_case, with_infrastructure
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case
from turnout.formats.edits.wording import described
from turnout.model.network import Link
from turnout.model.settings import Settings, fields_to, label_of

GUESSED = {"platforms": 2, "guessed": frozenset({"platforms", "turn"})}
LINE = case(
    network("A-B-C-D", B=GUESSED, C=GUESSED, sections={"C-D": {"km": 0.4}}),
    train("up", "A 07:00, B 07:10, C 07:20, D 07:30", number="1213"),
    train("later", "A 09:00, B 09:10, C 09:20, D 09:30"),
    guessed=("operations.turn_minutes", "operations.headway_minutes"),
)


def words(assembled):
    return [described(entry, assembled.edits.known_as) for entry in assembled.edits.entries()]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("written", [case_to_bytes, case_to_workbook])
def test_it_all_reads_back(seed, written):
    own = with_infrastructure(random_case(seed, passengers=5), seed)
    own = replace(own, trains=(replace(own.trains[0], number="007"), *own.trains[1:]))
    assert case_from_bytes(written(own), "case") == own


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (
            "stations.csv",
            ",,,B,",
            ",,,D,",
            "Station D to Station A. Its neighbours are Station B (B)",
        ),
        ("links.csv", "road", "boat", "must be road or walk"),
        ("links.csv", "walk", "Road", "has the same ends"),
    ],
)
def test_a_fault_in_them_is_named(tmp_path, file, old, new, cause):
    links = [{"between": ["C", "D"], "kind": kind, "minutes": 5} for kind in ("road", "walk")]
    sides = [{"station": "A", "turn_from": ["B"]}]
    write_case(edited(LINE, links=links, stations=sides).case, tmp_path / "case")
    edit(tmp_path / "case" / file, old, new)
    assert cause in refusal(read_case, tmp_path / "case")


def test_edits_set_them_by_name_and_say_so():
    b = {"loop": False, "crossover": True, "turn_from": ["Station A"], "siding_units": 2}
    assembled = edited(
        LINE,
        stations=[{"station": "B", **b, "depot_units": 0}],
        sections=[{"between": ["B", "A"], "unit_types": ["emu"]}],
        links=[{"between": ["A", "Station C"], "kind": "road", "minutes": 25}],
        trains=[{"train": "later", "number": "1215", "capacity": "1,200"}],
        settings=[{"setting": "operations.turn_minutes", "value": 4}],
    )
    own = assembled.case.network

    assert own.station["B"] == replace(
        LINE.network.station["B"], **b | {"turn_from": ("A",)}, depot_units=0
    )
    assert own.section("A", "B").unit_types == ("emu",)
    assert own.links == (Link("A", "C", "road", 1500),)
    assert assembled.case.train["later"].capacity == 1200
    assert words(assembled) == [
        "Station B – Station A: takes emu",
        "Station B: no loop, a crossover, turns only from Station A, sidings for 2 units, no depot",
        "Station A – Station C: 25 min by road",
        "The 09:00 L from Station A to Station D: 1,200 places, number 1215",
        "Least turn time: 4 min",
    ]


def test_a_link_with_no_minutes_is_removed_and_the_other_kind_stays():
    links = [{"between": ["C", "D"], "kind": kind, "minutes": 5} for kind in ("road", "walk")]
    gone = {"between": ["D", "C"], "kind": "road", "minutes": None}
    left = edited(edited(LINE, links=links).case, links=[gone]).case.network.links
    assert left == (Link("C", "D", "walk", 300),)


def test_a_side_follows_its_station_into_a_merge():
    one_sided = edited(LINE, stations=[{"station": "B", "turn_from": ["C"]}]).case
    merged = edited(one_sided, merges=[{"station": "C", "into": "D"}]).case
    assert merged.network.station["B"].turn_from == ("D",)


@pytest.mark.parametrize(
    ("kind", "entry", "why"),
    [
        ("stations", {"station": "A", "name": "station b"}, "Another station is called"),
        ("stations", {"station": "A", "turn_from": ["C"]}, "No section joins Station C to"),
        ("sections", {"between": ["A", "B"], "km": 0}, "longer than 0 km"),
        ("merges", {"station": "A", "into": "B"}, "10.0 km apart"),
        ("links", {"between": ["A", "C"], "kind": "walk", "minutes": 3}, "20.0 km apart"),
        ("trains", {"train": "up", "joined": "later"}, "never run over the same section"),
    ],
)
def test_a_slip_is_set_aside_and_changes_nothing(kind, entry, why):
    assembled = edited(LINE, **{kind: [entry]})
    assert assembled.case == LINE
    assert why in next(iter(assembled.unapplied.values()))


def test_single_track_still_holds_beside_a_length_that_is_set_aside():
    assembled = edited(LINE, sections=[{"between": ["A", "B"], "km": 0, "tracks": 1}])
    section = assembled.case.network.section("A", "B")
    assert (section.km, section.tracks) == (10, 1)


def test_two_stations_can_swap_their_names():
    names = [{"station": "A", "name": "Station B"}, {"station": "B", "name": "Station A"}]
    assert edited(LINE, stations=names).case.network.station["A"].name == "Station B"


def test_a_value_that_is_changed_in_a_workbook_is_no_longer_a_guess():
    book = openpyxl.load_workbook(io.BytesIO(case_to_workbook(LINE)))
    header, _, b, c, _ = book["stations"].rows
    column = {cell.value: n for n, cell in enumerate(header)}
    b[column["platforms"]].value, c[column["turn"]].value = 3, "yes"
    typed = {"operations.turn_minutes": 7, "buses.capacity": "1,200"}
    for name, value, _ in book["settings"].rows:
        value.value = typed.get(name.value, value.value)
    book.save(saved := io.BytesIO())

    read = case_from_bytes(saved.getvalue(), "case.xlsx")

    assert [read.network.station[code].guessed for code in "BC"] == [{"turn"}, GUESSED["guessed"]]
    assert read.settings.guessed == ("operations.headway_minutes",)
    assert read.settings.buses.capacity == 1200


@pytest.mark.parametrize(
    "line",
    ["x = " + "[" * 2000 + "]" * 2000, "x = " + "[" * 300 + "]" * 300, "x" + ".x" * 3000 + " = 1"],
    ids=["lists", "fewer lists", "dotted names"],
)
def test_settings_that_are_nested_too_deeply_are_refused(tmp_path, line):
    write_case(LINE, tmp_path / "case")
    edit(tmp_path / "case" / "settings.toml", "name =", f"{line}\nname =")
    message = refusal(read_case, tmp_path / "case")
    assert "settings.toml" in message and "nested too deeply" in message


def test_every_setting_has_a_label_of_its_own():
    def names(table, within):
        for name, value in table.items():
            yield from (
                names(value, f"{within}{name}.") if isinstance(value, dict) else [within + name]
            )

    settings = [n for n in names(Settings(name="", timezone="").model_dump(), "") if "." in n]
    assert all(fields_to(name)[-1].title for name in settings)
    assert len(set(map(label_of, settings))) == len(settings)
