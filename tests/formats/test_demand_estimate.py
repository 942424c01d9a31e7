from dataclasses import replace

from tests.builders import at, case, network, train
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


def commuter_railway():
    """Three branches meet at the junction J, one stop short of the terminal T."""
    branches = [[f"{branch}{stop}" for stop in range(4)] + ["J", "T"] for branch in "XYZ"]
    trains = [
        train(
            f"{way[0]}-{way[-1]}-{hour}", ", ".join(f"{s} {hour}:{n}0" for n, s in enumerate(way))
        )
        for stops in branches
        for way in (stops, stops[::-1])
        for hour in (7, 8, 17)
    ]
    return case(network("J-T", *("-".join(stops[:-1]) for stops in branches)), *trains)


def test_a_citys_terminal_draws_far_more_than_the_junction_before_it():
    demand = estimate_demand(commuter_railway())
    terminal, junction = (total(r for r in demand if s in (r.origin, r.destination)) for s in "TJ")

    assert terminal > 2 * junction > 0


def test_people_travel_into_the_city_in_the_morning_and_out_in_the_evening():
    demand = estimate_demand(commuter_railway())

    def in_over_out(hour):
        rows = [row for row in demand if row.start == at(hour)]
        return total(r for r in rows if r.destination == "T") / total(
            r for r in rows if r.origin == "T"
        )

    assert in_over_out("07:00") > 1.5 and in_over_out("17:00") < 0.67


def test_a_large_railway_is_scaled_down_and_travels_in_parties(monkeypatch):
    monkeypatch.setattr(demand_estimate, "MOST_PASSENGERS", 40)
    monkeypatch.setattr(demand_estimate, "MOST_ROWS", 4)
    demand = estimate(PEAK)

    assert total(demand) == 40
    assert len(demand) <= 4
