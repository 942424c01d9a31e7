"""Other operators that accept tickets, in a case's files and in edits."""

from dataclasses import replace

import pytest

from tests.formats.refusals import edit, refusal
from tests.formats.test_edits import edited
from tests.formats.test_infrastructure import LINE, words
from turnout.formats import cache, case_cache
from turnout.formats.assembly import Base, assemble
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case
from turnout.formats.edits.stated import stated
from turnout.model.network import Link
from turnout.tuning import PREPARING

METRO = Link("A", "C", "operator", 1200, "Metro", 360)
TRAM = Link("A", "C", "operator", 1800, "=Tram")
ROAD = Link("A", "C", "road", 1500)
A_TO_C = {"between": ["A", "C"], "kind": "operator"}


def linked(*links):
    return replace(LINE, network=replace(LINE.network, links=links))


@pytest.mark.parametrize("written", [case_to_bytes, case_to_workbook])
def test_they_read_back(written):
    own = linked(METRO, TRAM, ROAD, replace(METRO, operator="Bus\xa0007  Süd"))
    assert case_from_bytes(written(own), "case") == own


def test_they_come_back_from_the_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(case_cache, "PREPARING", replace(PREPARING, bytes_of_tables=1))
    packed = case_to_bytes(linked(METRO, TRAM))
    case_from_bytes(packed, "case.zip")
    monkeypatch.delattr(case_cache, "read_parts")
    assert case_from_bytes(packed, "case.zip").network.links == (METRO, TRAM)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Metro", "", "operator"),
        ("Metro", "M" * 101, "at most 100"),
        ("Metro,6", "Metro,0", "every_minutes"),
        ("road,25,", "road,25,Metro", "only for a link of the kind operator"),
        ("road,25,", "operator,25,METRO", "has the same ends"),
    ],
)
def test_a_fault_in_the_table_is_named(tmp_path, old, new, cause):
    write_case(linked(METRO, ROAD), tmp_path / "case")
    edit(tmp_path / "case" / "links.csv", old, new)
    assert cause in refusal(read_case, tmp_path / "case")


def test_an_edit_adds_changes_or_removes_one_operator_and_leaves_the_others():
    assembled = edited(
        linked(METRO, TRAM, ROAD),
        links=[
            A_TO_C | {"operator": "Metro", "every_minutes": 4},
            A_TO_C | {"operator": "=tram", "minutes": None},
            A_TO_C | {"operator": "Ferry", "minutes": 40, "every_minutes": 30},
            A_TO_C | {"operator": "Coach", "every_minutes": 60},
        ],
    )
    ferry = Link("A", "C", "operator", 2400, "Ferry", 1800)

    assert assembled.case.network.links == (replace(METRO, every_seconds=240), ROAD, ferry)
    assert list(assembled.unapplied.values()) == ["Say how many minutes it takes."]
    assert words(assembled)[:3] == [
        "Station A – Station C: with Metro, every 4 min",
        "Station A – Station C: no link with =tram",
        "Station A – Station C: 40 min with Ferry, every 30 min",
    ]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [({}, "Name the operator"), ({"kind": "road", "operator": "Metro"}, "Only a link with")],
)
def test_only_an_operator_has_a_name(entry, cause):
    assert cause in refusal(
        lambda link: edited(LINE, links=[link]), A_TO_C | {"minutes": 5} | entry
    )


def test_what_a_workbook_changes_of_them_becomes_edits():
    before, after = linked(METRO, TRAM), linked(replace(METRO, every_seconds=None))
    assert assemble(Base(before), stated(after, before), None).case == after
    assert assemble(Base(LINE), stated(before), None).case.network.links == (METRO, TRAM)


def test_each_follows_its_station_into_a_merge():
    merged = edited(linked(METRO, TRAM), merges=[{"station": "C", "into": "D"}]).case
    assert merged.network.links == (replace(METRO, b="D"), replace(TRAM, b="D"))
