"""A solve with no budget waits for its advice, whatever has taken the time."""

import time
from dataclasses import replace

from tests.builders import example
from turnout import solve
from turnout.search.proposers.beam.proposer import BeamOverDelays


def test_a_slow_first_turn_of_another_proposer_does_not_end_the_search(monkeypatch):
    def slow(self):
        self.search.clock.started -= self.search.clock.seconds
        self.search.count()
        time.sleep(solve.PACING.slice_seconds)
        yield 1

    monkeypatch.setattr(BeamOverDelays, "propose", slow)
    monkeypatch.setattr(solve, "PACING", replace(solve.PACING, overtime=50))
    assert solve.solve(example("dense", "delay-10")).search.evaluations > 10
