"""A large case is read once, for every process."""

from dataclasses import replace

import pytest

from tests.builders import example
from tests.random_cases import random_case, with_joins
from turnout.errors import InputError
from turnout.formats import cache, case_cache
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case
from turnout.tuning import PREPARING


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(case_cache, "PREPARING", replace(PREPARING, bytes_of_tables=1))
    return tmp_path / "turnout" / "cases"


def test_it_comes_back_as_it_was_read_without_being_read_again(folder, monkeypatch):
    cases = [example("vaud").case, *(with_joins(random_case(seed), seed) for seed in range(8))]
    zips = list(map(case_to_bytes, cases))
    read = [case_from_bytes(each, "case.zip") for each in zips]
    monkeypatch.delattr(case_cache, "read_parts")
    again = [case_from_bytes(each, "case.zip") for each in zips]
    assert again == read
    assert list(map(case_to_bytes, again)) == zips
    assert {file.stat().st_mode & 0o777 for file in folder.iterdir()} == {0o600}


def test_a_file_that_is_saved_again_is_read_again(tmp_path):
    write_case(example("tiny").case, place := tmp_path / "case")
    before = read_case(place)
    demand = (place / "demand.csv").read_text().splitlines()
    (place / "demand.csv").write_text("\n".join(demand[:-1]))
    assert read_case(place).demand == before.demand[:-1]
    (place / "demand.csv").write_text("\n".join([*demand, "nowhere,A,07:00,08:00,1"]))
    for _ in range(2):
        with pytest.raises(InputError, match="'nowhere' is not in stations"):
            read_case(place)


def test_a_damaged_copy_is_made_again(folder):
    packed = case_to_bytes(example("tiny").case)
    read = case_from_bytes(packed, "case.zip")
    for file in folder.iterdir():
        file.write_bytes(file.read_bytes()[:-9])
    assert case_from_bytes(packed, "case.zip") == read
