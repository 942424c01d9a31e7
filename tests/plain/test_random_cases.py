import pytest

from tests.random_cases import PLAIN, random_case, random_situation
from turnout.formats.cases import case_from_bytes, case_to_bytes


def test_a_seed_gives_one_situation():
    assert random_situation(3) == random_situation(3) != random_situation(4)
    assert random_situation(3).case == random_case(3)


@pytest.mark.parametrize("seed", range(40))
def test_random_cases_are_valid_case_files(seed):
    case = random_case(seed)
    assert case_from_bytes(case_to_bytes(case), "random.zip").trains == case.trains


@pytest.mark.parametrize("seed", range(10))
def test_every_feature_can_be_switched_off(seed):
    plain = random_situation(seed, **PLAIN)
    (closure,) = plain.disruption.closures
    assert (plain.now, closure.tracks, closure.is_station) == (None, None, False)
    assert {train.line for train in plain.case.trains} == {"M"}
    assert {section.tracks for section in plain.case.network.sections} == {2}


def test_a_misspelt_switch_is_refused():
    with pytest.raises(TypeError, match="loop"):
        random_situation(1, loop=False)
