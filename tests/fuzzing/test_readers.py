import pytest

from tests.fuzzing.runs import run
from tests.fuzzing.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_spoilt_file_is_read_or_refused(name):
    for file in TARGETS[name].seeds():
        TARGETS[name].read(file)
    outcomes = run(name, range(25))

    assert [each for each in outcomes if each.fault] == []
    assert {each.end for each in outcomes} == {"read", "refused"}
