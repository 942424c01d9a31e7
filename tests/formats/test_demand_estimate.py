from dataclasses import replace

from tests.builders import case, network, train
from turnout.formats.demand import estimate as demand_estimate
from turnout.formats.demand.estimate import estimate_demand

PEAK = train("peak", "A 07:00, B 07:10, C 07:20, D 07:30")


def estimate(*trains):
    return estimate_demand(case(network("A-B-C-D", "C-E"), *trains))


def total(demand):
    return sum(row.passengers for row in demand)


def journeys(demand):
    return {f"{row.origin}-{row.destination}" for row in demand}


def test_an_import_without_a_table_says_that_demand_is_estimated(feed):
    imported = feed.imported()

    assert imported.case.demand_is_estimated
    assert total(imported.case.demand) == 50
    assert any(note.startswith("Estimated 50 passengers") for note in imported.notes)


def test_the_same_timetable_gives_the_same_demand():
    assert estimate(PEAK) == estimate(PEAK)


def test_a_peak_train_draws_more_than_one_at_noon():
    noon = train("noon", "A 12:00, B 12:10, C 12:20, D 12:30")

    assert total(estimate(PEAK)) > 2 * total(estimate(noon)) > 0


def test_a_train_draws_no_more_than_it_holds():
    assert total(estimate(replace(PEAK, capacity=20))) == 20


def test_people_only_travel_where_a_train_lets_them_on_and_off():
    express = train("express", "A 07:00, (B) 07:10, C 07:20, D 07:30")
    a, b, c, d = express.calls
    express = replace(express, calls=(a, b, replace(c, pickup=False), d))

    assert journeys(estimate(express)) == {"A-C", "A-D"}


def test_some_people_change_if_there_is_time():
    assert "A-E" in journeys(estimate(PEAK, train("branch", "C 07:25, E 07:35")))
    assert "A-E" not in journeys(estimate(PEAK, train("branch", "C 07:21, E 07:31")))


def test_a_large_railway_is_scaled_down_and_travels_in_parties(monkeypatch):
    monkeypatch.setattr(demand_estimate, "MOST_PASSENGERS", 40)
    monkeypatch.setattr(demand_estimate, "MOST_ROWS", 4)
    demand = estimate(PEAK)

    assert total(demand) == 40
    assert len(demand) <= 4
