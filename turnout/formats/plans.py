"""A plan as JSON. What reads here may still break a rule: that is the checker's to say."""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

from turnout.errors import Problem
from turnout.formats.documents import load_json, validated
from turnout.formats.files import read_bytes
from turnout.formats.problems import MOST_PROBLEMS, Problems, did_you_mean
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.model.value import Value

Faults = Iterator[tuple[str | None, str]]


def read_plan(path: Path | str, case: Case) -> Plan:
    return parse_plan(load_json(read_bytes(Path(path)), str(path)), case, str(path))


def parse_plan(data: Mapping[str, Any], case: Case, file: str | None = None) -> Plan:
    """Keys that a plan does not have are ignored, so one can be copied out of a result."""
    plan = validated(Plan, data, file)
    problems = Problems()
    named = _train_faults(plan, case), _service_faults(plan, case), _duty_faults(plan, case)
    # Each suggestion of a name takes a look at all of them.
    for field, cause in islice(chain(_lost_keys(data), *named), MOST_PROBLEMS):
        problems.add(Problem(cause, file, field=field))
    problems.raise_if_any()
    return plan


def _lost_keys(data: Mapping[str, Any]) -> Faults:
    """Ignoring these would check another plan than the one that was meant."""
    if "plans" in data:
        yield None, 'This is a whole result. Give one of its "plans".'
    elif data and Plan.model_fields.keys().isdisjoint(data):
        yield None, 'This is not a plan: it has no "cancelled" and no "services".'
    yield from _misspelt_keys(data, Plan, "")
    for index, service in enumerate(data.get("services", ())):
        yield from _misspelt_keys(service, Service, f"services[{index}].")
        for number, call in enumerate(service["calls"]):
            yield from _misspelt_keys(call, ServiceCall, f"services[{index}].calls[{number}].")


def _misspelt_keys(data: Mapping[str, Any], model: type[Value], within: str) -> Faults:
    absent = [key for key in model.model_fields if key not in data]
    for key in data:
        if key not in model.model_fields and (hint := did_you_mean(key, absent, cutoff=0.85)):
            yield within + key, f"Unknown name.{hint}"


def _unknown_train(train: str | None, case: Case, field: str) -> Faults:
    if train is not None and train not in case.train:
        yield field, f"There is no train {train!r}.{did_you_mean(train, case.train)}"


def _train_faults(plan: Plan, case: Case) -> Faults:
    served = {service.train for service in plan.services}
    for index, train in enumerate(plan.cancelled):
        yield from _unknown_train(train, case, f"cancelled[{index}]")
        if train in served:
            yield f"cancelled[{index}]", f"{train} is cancelled, but a service runs it."
    for index, action in enumerate(plan.actions):
        for number, step in enumerate(action.steps):
            yield from _unknown_train(step.train, case, f"actions[{index}].steps[{number}].train")


def _service_faults(plan: Plan, case: Case) -> Faults:
    known = case.train.keys() | {service.id for service in plan.services}
    # A train that runs as published goes by its own id.
    taken = case.train.keys() - plan.changed_trains
    fields = [
        f"{key}[{n}]" for key in ("services", "moves") for n in range(len(getattr(plan, key)))
    ]
    for field, service in zip(fields, plan.with_moves.services, strict=True):
        if service.id in taken:
            yield f"{field}.id", f"Another service or train has the id {service.id!r}."
        taken.add(service.id)
        yield from _unknown_train(service.train, case, f"{field}.train")
        if service.kind != "train" and service.train is not None:
            yield f"{field}.train", f"A service of kind {service.kind!r} cannot name a train."
        if service.forms is not None and service.forms not in known:
            yield f"{field}.forms", f"There is no service or train {service.forms!r}."
        yield from _call_faults(service, case, f"{field}.calls")


def _duty_faults(plan: Plan, case: Case) -> Faults:
    known, seen = {duty.id for duty in case.duties}, set()
    for index, duty in enumerate(plan.duties):
        if duty.duty not in known:
            cause = f"There is no duty {duty.duty!r}.{did_you_mean(duty.duty, known)}"
            yield f"duties[{index}].duty", cause
        elif duty.duty in seen:
            yield f"duties[{index}].duty", f"Duty {duty.duty} is listed twice."
        seen.add(duty.duty)


def _call_faults(service: Service, case: Case, field: str) -> Faults:
    if len(service.calls) < 2:
        yield field, "A service needs at least two calls."
        return
    for index, call in enumerate(service.calls):
        if call.station not in case.network.station:
            hint = StationFinder(case.network).suggestions(call.station)
            yield f"{field}[{index}].station", f"No station has the code {call.station!r}.{hint}"
        for time in _missing_times(call, index == 0, index == len(service.calls) - 1):
            yield f"{field}[{index}].{time}", "This time is missing."


def _missing_times(call: ServiceCall, first: bool, last: bool) -> list[str]:
    missing = ["arrival"] if call.arrival is None and not first else []
    missing += ["departure"] if call.departure is None and not last else []
    # One time says all there is to say about a station that is passed.
    passes = not (call.stops or first or last)
    return [] if passes and len(missing) == 1 else missing
