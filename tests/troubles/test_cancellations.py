"""A train that is reported as cancelled does not run, in any plan."""

import pytest

from tests.builders import at, closure, failure, plan
from tests.replanning.line import LINE, every_plan, hold, stops, trouble
from tests.troubles.reading import read, refusal, troubled
from turnout.evaluate import evaluate
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.troubles.cancellation import Cancellation

TRAIN = "up07:20"


def after(earlier, now, *troubles):
    return present(LINE, trouble(now, *troubles), working=Working(earlier, at("07:00")))


@pytest.mark.parametrize("now", ["07:00", None])
@pytest.mark.parametrize(
    ("parts", "left"),
    [
        ([{}], ""),
        ([{"ends_at": "C"}], "ABC"),
        ([{"starts_at": "C"}], "CDEF"),
        ([{"starts_at": "B"}, {"ends_at": "E"}], "BCDE"),
        ([{"starts_at": "E"}, {"ends_at": "B"}], ""),
    ],
)
def test_no_plan_runs_what_is_cancelled_and_it_is_no_decision(now, parts, left):
    situation = troubled(now=now, cancellations=[{"train": TRAIN, **part} for part in parts])
    assert all(set(stops(each, TRAIN)) <= set(left) for each in every_plan(situation))
    held = hold(situation)
    assert (stops(held, TRAIN), held.scores.decisions) == (left, 0)
    assert "cancellation" in {finding.rule for finding in evaluate(situation, plan()).violations}


def test_it_stays_cancelled_when_an_order_that_did_the_same_is_no_longer_needed():
    closed = closure("A-B", "07:05", "09:00")
    adopted = next(p for p in every_plan(present(LINE, trouble("07:00", closed))) if p.actions)
    name = next(s.train for s in adopted.services if s.train and s.train.startswith("down07:"))
    reopened = closure("A-B", "07:05", "07:06")
    situation = after(adopted, "07:06", reopened, Cancellation(name, ends_at=4))
    assert all("A" not in stops(each, name) for each in every_plan(situation))


@pytest.mark.parametrize(
    ("later", "left"),
    [
        ([closure("A-B", "12:00", "13:00")], "ABCDEF"),
        ([Cancellation(TRAIN, ends_at=4)], "ABCDE"),
        ([Cancellation(TRAIN, ends_at=1)], "AB"),
        ([Cancellation(TRAIN, starts_at=1)], "BCDEF"),
        ([Cancellation(TRAIN)], ""),
    ],
)
def test_a_report_can_be_changed_or_taken_back_in_time(later, left):
    adopted = hold(present(LINE, trouble("07:00", Cancellation(TRAIN, ends_at=2))))
    assert stops(hold(after(adopted, "07:10", *later)), TRAIN) == left


def test_once_it_was_due_out_a_cancelled_train_stays_so():
    adopted = hold(present(LINE, trouble("07:00", Cancellation(TRAIN))))
    assert TRAIN in hold(after(adopted, "07:25", closure("A-B", "12:00", "13:00"))).cancelled


def test_no_other_unit_takes_over_from_a_failed_train_that_is_cancelled_from_there():
    failed = failure(LINE.train[TRAIN], "C", "07:40", "08:00")
    situation = present(LINE, trouble("07:40", failed, Cancellation(TRAIN, ends_at=2)))
    assert {stops(each, TRAIN) for each in every_plan(situation)} == {"ABC"}


def test_the_words():
    parts = {}, {"ends_at": "C"}, {"starts_at": "C"}
    found = read(cancellations=[{"train": TRAIN, **part} for part in parts]).cancellations
    assert [each.line(LINE).removeprefix("07:20 L from Station A, ") for each in found] == [
        "cancelled",
        "cancelled from Station C on",
        "cancelled up to Station C",
    ]


@pytest.mark.parametrize(
    ("told", "key", "cause"),
    [
        ({"train": "nothing"}, ".train", "There is no train"),
        ({"ends_at": "Nowhere"}, ".ends_at", "There is no station"),
        ({"ends_at": "A"}, ".ends_at", "or cancel all of it"),
        ({"starts_at": "F"}, ".starts_at", "or cancel all of it"),
        ({"starts_at": "B", "ends_at": "C"}, "", "list the train twice"),
        ({}, ".train", "has failed on its way"),
    ],
)
def test_what_cannot_be_is_refused(told, key, cause):
    failed = [{"train": TRAIN, "at": "C", "start": "07:40"}]
    field, said = refusal(cancellations=[{"train": TRAIN} | told], failures=failed)
    assert field == f"cancellations[0]{key}" and cause in said
