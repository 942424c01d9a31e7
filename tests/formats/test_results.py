import json

import pytest

from tests.builders import at, service
from tests.formats.refusals import edit, refusal
from turnout.formats.results import read_result, write_result
from turnout.model.result import Figures, Published, Result, ScoredPlan, Scores, Search

HOLD = ScoredPlan(
    id="hold",
    on_front=True,
    services=(service("up", "A 23:55, B 24:10"),),
    scores=Scores(passenger_minutes=12.5, cost=0, deviation=10, recovery_minutes=15, decisions=0),
    summary="Trains wait at Genève.",
    figures=Figures(
        **dict.fromkeys(Figures.model_fields, 0)
        | {"back_to_normal": at("24:10"), "fleet": None, "crews": None, "units": None}
    ),
    trapped=(),
    waits=(),
    warnings=(),
    loads={"up/A": (3,)},
)
RESULT = Result(
    kind="blockage",
    objectives=("passenger_minutes", "cost", "deviation"),
    published=Published(passengers=3, left_out=0, passenger_minutes=30, cost=300),
    plans=(HOLD,),
    hold=HOLD,
    rule_of_thumb=None,
    recommended=(),
    search=Search(
        strategy="default", seed=1, evaluations=1, seconds=0.1, threads=1, stopped_by=None, moves={}
    ),
    demand_estimated=False,
    assumptions=(),
    not_checked=(),
)


@pytest.fixture
def path(tmp_path):
    write_result(RESULT, tmp_path / "new" / "result.json")
    return tmp_path / "new" / "result.json"


def test_a_result_is_read_back_as_it_was_written(path):
    assert read_result(path) == RESULT


def test_other_programs_find_a_version_and_times_as_text(path):
    document = json.loads(path.read_bytes())

    assert document["format_version"] == 1
    assert document["hold"]["services"][0]["calls"][1] == {"station": "B", "arrival": "24:10:00"}


def test_a_newer_result_is_refused(path):
    edit(path, '"format_version":1', '"format_version":2')

    assert refusal(read_result, path).endswith("this Turnout reads up to 1. Upgrade Turnout.")


def test_a_result_that_lacks_a_part_names_it(path):
    edit(path, '"seed":1,', "")

    assert refusal(read_result, path) == f"{path}, search.seed: This is missing."


def test_a_result_is_not_written_over_a_folder(path):
    assert "This is a folder; name a file" in refusal(write_result, RESULT, path.parent)
