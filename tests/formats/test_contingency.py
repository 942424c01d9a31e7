"""Contingency plans in a case's files and among its edits."""

import io
import zipfile
from dataclasses import replace

import pytest

from tests.builders import example
from turnout.errors import InputError
from turnout.formats import case_cache
from turnout.formats.assembly import Base, assemble
from turnout.formats.bundles import pack
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case
from turnout.formats.contingency.doubts import doubts
from turnout.formats.contingency.wording import sentence
from turnout.formats.documents import validated
from turnout.formats.edits import Edits
from turnout.formats.edits.stated import stated
from turnout.model.contingency import ContingencyPlan

VAUD = example("vaud").case
ORDERS = {
    "Turn S3 and S4 trains from the REN side at MOR, and restart them at LAU.": {
        "do": "turn", "lines": ["S3", "S4"], "side": "REN", "at": "MOR", "restart_at": "LAU",
    },
    "Turn all trains from the LAU side at LAU, and cancel the rest of their run.": {
        "do": "turn", "side": "LAU", "at": "LAU", "cancel_rest": True,
    },
    "Cancel S1 trains as far as REN.": {"do": "cancel", "lines": ["S1"], "restart_at": "REN"},
    "Divert S5 trains via PAY.": {"do": "divert", "lines": ["S5"], "via": ["PAY"]},
    "Hold all trains if the line reopens within 20 minutes.": {"do": "hold", "wait_minutes": 20},
    "Do not hold S2 trains.": {"do": "hold", "lines": ["S2"], "wait_minutes": 0},
    "Run buses from LAU to MOR every 15 minutes, 2 at a time.": {
        "do": "bus", "between": ["LAU", "MOR"], "every_minutes": 15, "buses": 2, "one_way": True,
    },
    "Run an extra S3 train from VEV to ALL, 5 minutes before the line reopens.": {
        "do": "extra", "lines": ["S3"], "between": ["VEV", "ALL"], "after_minutes": -5,
        "from_reopening": True,
    },
}  # fmt: skip
WRITTEN = {"name": "=West, “4”", "between": ["LAU", "REN"], "orders": [*ORDERS.values()]}
PLAN = validated(ContingencyPlan, WRITTEN | {"start": "06:00", "end": "25:00", "note": "A"}, None)
AT_A_STATION = ContingencyPlan(name="Vevey", between=("VEV",), orders=({"do": "hold"},))
WITH_PLANS = replace(VAUD, contingency_plans=(PLAN, AT_A_STATION))


def with_table(*rows):
    with zipfile.ZipFile(io.BytesIO(case_to_bytes(VAUD))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    header = "plan,from,to,order,lines,side,at,origin,destination,every_minutes,start"
    files["contingency.csv"] = "\n".join((header, *rows)).encode()
    return case_from_bytes(pack(files), "case.zip")


def edited(case=VAUD, **lists):
    return assemble(Base(case), validated(Edits, lists, None), None)


def test_each_order_reads_as_a_sentence():
    assert [sentence(order, str) for order in PLAN.orders] == list(ORDERS)


@pytest.mark.parametrize("name", ["folder", "case.zip", "case.xlsx"])
def test_plans_come_back_from_every_form_of_a_case(tmp_path, name):
    for case in WITH_PLANS, VAUD:
        write_case(case, tmp_path / name)
        assert read_case(tmp_path / name) == case


def test_the_cache_of_large_cases_keeps_them():
    assert case_cache._case(*case_cache._plain(WITH_PLANS)) == WITH_PLANS


def test_the_table_may_name_stations():
    (plan,) = with_table("P,Lausanne,Renens VD,Turn,S3,renens vd,Morges").contingency_plans
    assert (plan.between, plan.orders[0].side, plan.orders[0].at) == (("LAU", "REN"), "REN", "MOR")


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("P,,,swap", "order", "This must be turn, cancel, divert, hold, bus or extra"),
        ("P,,,turn,S3", "at", "Say where the trains turn"),
        ("P,,,turn,S33,,MOR", "lines", "There is no line 'S33'. Did you mean"),
        ("P,,,turn,S3,,Morgs", "at", "Did you mean Morges"),
        ("P,,,turn,S3,MOR,MOR", "side", "must be Lausanne or Renens VD"),
        ("Q,REN,MOR,turn,S3,REN,MOR", "at", "would have to cross the closure"),
        ("P,,,cancel,S3,,MOR", "at", "takes no at"),
        ("P,,,hold,S1", "lines", "Order 1 is for the same trains"),
        ("P,,,bus,,,,LAU", "origin", "both ends"),
        ("P,,,bus,,,,LAU,REN,0", "every_minutes", "at least 1"),
        ("P,,,extra,,,,LAU,REN", "lines", "Name the one line"),
        ("P,VEV,,hold", "from", "differs from the plan's first row, 2"),
        ("Q,LAU,LAU,hold", "from", "Both ends are Lausanne"),
        ("Q,MOR,,turn,,,MOR", "at", "No train can reach Morges"),
        ("Q,LAU,REN,hold,,,,,,,07:00", "end", "both ends of the hours"),
        (f"{'Q' * 61},LAU,REN,hold", "plan", "60"),
    ],
)
def test_a_fault_is_told_with_its_file_row_and_cause(row, column, cause):
    with pytest.raises(InputError) as raised:
        with_table("P,LAU,REN,cancel,S1", row)
    (problem,) = raised.value.problems
    assert (problem.file, problem.row, problem.field) == ("contingency.csv", 3, column)
    assert cause in problem.cause


def test_an_edit_replaces_a_whole_plan_or_removes_it():
    plans = [WRITTEN | {"note": "First"}, WRITTEN, {"name": "Vevey", "orders": None}]
    (plan,) = edited(WITH_PLANS, contingency_plans=plans).case.contingency_plans
    assert (plan.orders, plan.start, plan.note) == (PLAN.orders, None, "")


def test_a_plan_finds_its_stations_in_a_feed_with_other_ids():
    order = {"do": "turn", "lines": ["s3"], "side": "2", "at": "3"}
    known_as = {"stations": {"1": "Lausanne", "2": "Renens VD", "3": "Morges"}}
    plans = [{"name": "P", "between": ["1", "2"], "orders": [order]}]
    (plan,) = edited(contingency_plans=plans, known_as=known_as).case.contingency_plans
    assert (plan.between, plan.orders[0].lines, plan.orders[0].at) == (
        ("LAU", "REN"),
        ("S3",),
        "MOR",
    )


def test_on_a_day_without_a_line_the_other_orders_hold():
    sunday = replace(VAUD, trains=tuple(t for t in VAUD.trains if t.line not in ("S1", "S4")))
    made = edited(sunday, contingency_plans=[WRITTEN])
    (plan,) = made.case.contingency_plans
    assert (plan.orders[0].lines, len(plan.orders)) == (("S3",), len(ORDERS) - 1)
    assert made.edits.contingency_plans[0].orders == PLAN.orders
    assert "There is no line 'S4'" in made.notes.dropped[0]


def test_a_case_s_own_plan_follows_a_merge_or_is_set_aside():
    def moved(station):
        return replace(station, lat=46.537, lon=6.579) if station.code == "MOR" else station

    network = replace(VAUD.network, stations=tuple(map(moved, VAUD.network.stations)))
    undone = AT_A_STATION.model_copy(update={"between": ("REN", "MOR")})
    case = replace(VAUD, network=network, contingency_plans=(PLAN, undone))
    made = edited(case, merges=[{"station": "MOR", "into": "REN"}])
    (plan,) = made.case.contingency_plans
    assert plan.orders[0].at == "REN"
    assert any("contingency plan" in note and "Vevey" in note for note in made.notes.dropped)


def test_what_an_uploaded_case_changes_becomes_edits():
    def entries(case):
        return [(e.name, e.plan) for e in stated(case, WITH_PLANS).contingency_plans]

    assert entries(WITH_PLANS) == entries(VAUD) == []
    assert entries(replace(VAUD, contingency_plans=(PLAN,))) == [("Vevey", None)]


def test_orders_that_no_train_could_carry_out_are_doubted():
    orders = {"do": "turn", "lines": ["S3"], "at": "VAL"}, {"do": "cancel", "lines": ["S7"]}
    plan = ContingencyPlan(name="P", between=("LAU", "REN"), orders=orders)
    case = replace(VAUD, contingency_plans=(plan, plan.model_copy(update={"name": "Q"})))
    assert list(doubts(plan, case)) == [
        "Order 1: none of its trains comes by Vallorbe.",
        "Order 2: none of its trains runs here on this day.",
        "“Q” is for the same stretch and hours, and is used instead.",
    ]
