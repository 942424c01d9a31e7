from tests.builders import case, closure, network, situation, train
from tests.schedule.scheduling import scheduled


def test_joined_trains_of_two_types_each_take_their_own_unit():
    railway = case(
        network("A-B-C", "B-D", "X-Y"),
        train("front", "A 10:12, B 10:32, C 10:42", unit_type="electric", joined="rear"),
        train("rear", "A 10:12, B 10:32, D 10:42", unit_type="diesel", joined="front"),
        train("in", "B 10:00, A 10:10", unit_type="electric"),
        train("in2", "B 09:57, A 10:08", unit_type="diesel"),
        train("elsewhere", "X 09:30, Y 09:40"),
    )
    found = scheduled(situation(railway, closure("X-Y", "09:00", "10:30"), now="09:00"))

    assert found.changed_trains == {"elsewhere"}
