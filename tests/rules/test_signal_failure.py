from tests.builders import at, bus, case, extra, service, situation, train
from tests.rules.verdicts import both_sides, broken, moved, only, railway, verdict
from turnout.troubles.signal_failure import SignalFailure

FIRST, SECOND = train("first", "A 07:00, B 07:10"), train("second", "A 07:05, B 07:15")
LINE = case(railway("A-B"), FIRST, SECOND)


def four_an_hour(start="06:00", end="09:00"):
    return SignalFailure(("A", "B"), at(start), at(end), trains_per_hour=4)


@both_sides
def test_four_trains_an_hour_keep_a_quarter_of_an_hour_apart(over):
    run = service("second", f"A {moved('07:15', -over)}, B 07:25")
    assert broken(situation(LINE, four_an_hour()), run) == only("signal_failure", over)


def test_it_names_the_limit():
    (found,) = verdict(situation(LINE, four_an_hour())).violations
    assert found.text.endswith("but the signal failure lets only 4 trains an hour through.")


def test_a_train_that_entered_outside_the_period_does_not_count():
    assert broken(situation(LINE, four_an_hour(start="07:01"))) == set()
    assert broken(situation(LINE, four_an_hour(end="07:05"))) == set()


def test_what_has_happened_stands():
    assert broken(situation(LINE, four_an_hour(), now="07:06")) == set()
    assert broken(situation(LINE, four_an_hour(), now="07:05")) == {"signal_failure"}


def test_each_direction_has_its_own_allowance_and_a_bus_needs_none():
    failed, late = situation(LINE, four_an_hour()), service("second", "A 07:15, B 07:25")
    assert broken(failed, late, extra("B 07:16, A 07:26"), bus("A 07:25, B 08:00")) == set()
    assert broken(failed, late, extra("A 07:20, B 07:30")) == {"signal_failure"}


def test_two_that_run_joined_are_one_train():
    front = train("front", "A 07:00, B 07:10", joined="rear")
    rear = train("rear", "A 07:00, B 07:10", joined="front")
    assert broken(situation(case(railway("A-B"), front, rear), four_an_hour())) == set()
