"""`between` in a disruption file means the shortest way, so that must be one way only."""

from itertools import permutations

from turnout.model.network import Network, Section, Station

STATIONS = tuple(Station(code, code) for code in "ABCDE")
SQUARE = tuple(Section(a, b, 10, 600) for a, b in ("AB", "BD", "AC", "CD"))


def test_a_tie_is_settled_alike_however_the_sections_are_sorted():
    ways = {Network(STATIONS, order).shortest_path("A", "D") for order in permutations(SQUARE)}
    assert ways in ({("A", "B", "D")}, {("A", "C", "D")})


def test_a_way_keeps_to_usable_sections_and_may_not_exist():
    network = Network(STATIONS, SQUARE)
    assert network.shortest_path("A", "B") == ("A", "B")
    assert network.shortest_path("A", "B", lambda s: s != SQUARE[0]) == ("A", "C", "D", "B")
    assert network.shortest_path("A", "A") == ("A",)
    assert network.shortest_path("A", "E") is None
