import math
from itertools import combinations

import pytest

from app.shared.charts.network_map import network_map
from tests.builders import example, network

NETWORKS = {
    "with coordinates": example("vaud").case.network,
    "two stations": network("A-B"),
    "a star": network("A-X-B", "C-X-D"),
    "two islands": network("A-B", "C-D"),
    "all at one spot": network("A-B-C", **{code: {"lat": 0, "lon": 0} for code in "ABC"}),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_every_station_is_on_the_map_with_room_to_be_clicked(name):
    drawn = network_map(NETWORKS[name])
    spots = [(dot.x, dot.y) for dot in drawn.dots.values()]
    assert all(0 < x < drawn.width and 0 < y < drawn.height for x, y in spots)
    assert min(math.dist(a, b) for a, b in combinations(spots, 2)) > 18
