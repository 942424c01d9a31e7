import pytest

from tests.builders import bus, case, network, plan, service, train
from tests.formats.refusals import refusal
from turnout.formats.plans import parse_plan, read_plan
from turnout.model.action import Action, Step
from turnout.model.plan import Plan

RAILWAY = case(
    network("A-B-C", A={"name": "Alder"}),
    train("up", "A 07:00, B 07:10, C 07:20"),
    train("down", "C 08:00, B 08:10, A 08:20"),
)
LEAVES = {"station": "A", "departure": "07:00"}
ARRIVES = {"station": "C", "arrival": "07:20"}


def running(*calls, **fields):
    own = {"id": "up/1", "train": "up", "calls": calls or (LEAVES, ARRIVES)}
    return {"services": [own | fields]}


def test_a_plan_is_read_back_as_it_was_written(tmp_path):
    action = Action(
        id="a1", kind="turn", decide_by=25200, steps=(Step(do="end", train="up", call=1),)
    )
    written = Plan(
        actions=(action,),
        cancelled=("down",),
        services=(service("up", "A 07:00, B 07:10:30"), bus("B 23:50, C 24:10", capacity=80)),
    )
    (tmp_path / "plan.json").write_text(written.model_dump_json())

    assert read_plan(tmp_path / "plan.json", RAILWAY) == written


def test_a_plan_with_nothing_in_it_is_the_published_day():
    assert parse_plan({}, RAILWAY) == Plan()


def test_a_plan_may_be_copied_out_of_a_result():
    data = {"id": "p1", "on_front": True, "scores": {}, "cancelled": ["up"]}

    assert parse_plan(data, RAILWAY) == plan(cancelled=["up"])


def test_one_time_is_enough_where_a_train_passes():
    passes = {"station": "B", "departure": "07:10", "stops": False}

    assert not parse_plan(running(LEAVES, passes, ARRIVES), RAILWAY).services[0].calls[1].stops


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"plans": []}, ': This is a whole result. Give one of its "plans".'),
        ({"closures": []}, ": This is not a plan"),
        ({"services": [], "canceled": ["up"]}, ", canceled: Unknown name. Did you mean 'cancel"),
        ({"cancelled": "up"}, ", cancelled: This must be a list."),
        ({"cancelled": ["upp"]}, ", cancelled[0]: There is no train 'upp'. Did you mean 'up'?"),
        (running() | {"cancelled": ["up"]}, ", cancelled[0]: up is cancelled, but a service runs"),
        (
            {"actions": [{"id": "a", "kind": "hold", "steps": [{"do": "hold", "train": "x"}]}]},
            ", actions[0].steps[0].train: There is no train 'x'.",
        ),
    ],
)
def test_a_faulty_plan_is_refused_with_its_field_and_cause(data, message):
    assert refusal(parse_plan, data, RAILWAY, "p.json").startswith(f"p.json{message}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (running(id="down"), "id: Another service or train has the id 'down'."),
        (running(train="x"), "train: There is no train 'x'."),
        (running(kind="bus"), "train: A service of kind 'bus' cannot name a train."),
        (running(kind="tram"), "kind: This must be 'train', 'bus' or 'empty'."),
        (running(forms="x"), "forms: There is no service or train 'x'."),
        (running(form="down"), "form: Unknown name. Did you mean 'forms'?"),
        (running(LEAVES | {"stop": False}, ARRIVES), "calls[0].stop: Unknown name. Did you mean"),
        (running(LEAVES), "calls: A service needs at least two calls."),
        (running(LEAVES, {"station": "C"}), "calls[1].arrival: This time is missing."),
        (running(LEAVES | {"departure": 700}, ARRIVES), "calls[0].departure: '700' is not a time"),
        (
            running(LEAVES | {"station": "Alder"}, ARRIVES),
            "calls[0].station: No station has the code 'Alder'. Did you mean Alder (A)?",
        ),
    ],
)
def test_a_faulty_service_is_refused_with_its_field_and_cause(data, message):
    assert refusal(parse_plan, data, RAILWAY, "p.json").startswith(f"p.json, services[0].{message}")
