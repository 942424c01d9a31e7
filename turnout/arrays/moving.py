"""Ties a day's arrays back to the plan that they were made of."""

from turnout.arrays.railway import Index
from turnout.model.movement import Movement, movements
from turnout.model.plan import Plan


def by_service(index: Index, plan: Plan) -> list[Movement]:
    """The movement of each service of `index.day(plan)`: by train, and the added ones last."""
    return sorted(
        movements(index.case, plan),
        key=lambda each: index.train[each.train.id] if each.train else len(index.train),
    )
