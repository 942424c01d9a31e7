"""The benchmark's NSGA-II."""

import numpy as np
import pytest

from benchmarks.blockages.nsga import Genes
from tests.builders import example
from turnout.model.budget import Budget
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.proposers.patterns import variants
from turnout.search.searches import Searches


@pytest.mark.parametrize("disruption", ["mon-vev", "lau-vev-pui", "lau-ren-sudden"])
def test_each_of_the_defaults_starting_plans_has_a_genome(disruption):
    closed = example("vaud", disruption)
    task = Searches(Scorer(closed, journeys_of(closed.case)), Budget()).task
    space = task.evaluator.space
    starts = [task.hold.draft, task.by_thumb.draft, *variants(space)]
    genes, dice = Genes(task, starts), np.random.default_rng(1)
    for start in starts:
        decoded = genes.draft(genes.genome(start, dice))
        assert space.steps(decoded).tolist() == space.steps(start).tolist()
