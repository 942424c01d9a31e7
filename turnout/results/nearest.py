"""The plan that is nearest to the published day (Binder et al. 2021, section 8.4)."""

from collections.abc import Sequence

import numpy as np

from turnout.model.result import ScoredPlan


def nearest_to_published(plans: Sequence[ScoredPlan]) -> ScoredPlan | None:
    """The least distance from 0, with each of the three scores as a share of its largest."""
    if not plans:
        return None
    scores = np.array(
        [(p.scores.passenger_minutes, p.scores.cost, p.scores.deviation) for p in plans]
    )
    shares = scores / np.maximum(np.abs(scores).max(axis=0), 1)
    return plans[int(np.linalg.norm(shares, axis=1).argmin())]
