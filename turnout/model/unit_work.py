"""Which unit works what under a plan, spelled out for all of them."""

from collections import defaultdict

from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.rolling_stock import rolling_stock


def services_by_unit(case: Case, plan: Plan) -> dict[str, list[str]]:
    """One that the plan does not list works whatever runs of its published trips."""
    parts: dict[str, list[str]] = {train: [] for train in plan.changed_trains}
    for service in sorted(plan.services, key=lambda each: each.calls[0].departure or 0):
        if service.train:
            parts[service.train].append(service.id)
    published = {
        unit: [name for trip in rotation.trips for name in parts.get(trip.id, [trip.id])]
        for unit, rotation in rolling_stock(case).rotation.items()
    }
    return published | {own.unit: list(own.services) for own in plan.rotations or ()}


def units_by_service(case: Case, plan: Plan) -> dict[str, list[str]]:
    found = defaultdict(list)
    for unit, services in services_by_unit(case, plan).items():
        for service in services:
            found[service].append(unit)
    return dict(found)
