"""A large case's published journeys are worked out once, for every process."""

import os
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import example
from turnout import prepared
from turnout.formats import cache
from turnout.formats.cache import Cache
from turnout.passengers.journeys import Journeys
from turnout.prepared import journeys_of
from turnout.tuning import PREPARING

VAUD = example("vaud").case


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(prepared, "PREPARING", replace(PREPARING, passengers=10_000))
    return tmp_path / "turnout" / "journeys"


def assert_right(case):
    """It takes a copy, which this process has not seen."""
    found = journeys_of(replace(case))
    fresh = Journeys.of(found.index)
    for name in "passengers", "legs", "loads", "batch_of", "left_out":
        assert np.array_equal(getattr(found, name), getattr(fresh, name))
    assert found.passengers.dtype == fresh.passengers.dtype
    assert found.passengers.dtype.isalignedstruct, "Or every kernel is compiled again."


def test_they_are_read_back_whole_from_a_private_file(folder, monkeypatch):
    assert_right(VAUD)
    assert_right(VAUD)
    (file,) = folder.iterdir()
    assert (folder.stat().st_mode & 0o777, file.stat().st_mode & 0o777) == (0o700, 0o600)
    monkeypatch.delattr(Journeys, "of")
    assert len(journeys_of(replace(VAUD)).passengers) > 10_000


def test_a_small_case_leaves_no_file(folder):
    journeys_of(example("tiny").case)
    assert not folder.exists()


def with_first(name, **fields):
    first, *others = getattr(VAUD, name)
    return replace(VAUD, **{name: (replace(first, **fields), *others)})


def with_settings(**fields):
    passengers = VAUD.settings.passengers.model_copy(update=fields)
    return replace(VAUD, settings=VAUD.settings.model_copy(update={"passengers": passengers}))


def with_slow_changes():
    stations = tuple(replace(each, min_transfer_seconds=900) for each in VAUD.network.stations)
    return replace(VAUD, network=replace(VAUD.network, stations=stations))


@pytest.mark.parametrize(
    "edited",
    [
        with_first("trains", capacity=1),
        with_first("trains", calls=tuple(replace(c, pickup=False) for c in VAUD.trains[0].calls)),
        with_first("demand", passengers=VAUD.demand[0].passengers + 1),
        with_settings(late_weight=3),
        with_settings(priority="wish"),
        with_slow_changes(),
    ],
)
def test_an_edit_that_passengers_notice_is_worked_out_anew(edited, folder):
    assert_right(VAUD)
    assert_right(edited)
    assert len([*folder.iterdir()]) == 2


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:5000] + b"\xff" * 64 + b[5064:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(damage, folder):
    assert_right(VAUD)
    (file,) = folder.iterdir()
    size = file.stat().st_size
    file.write_bytes(damage(file.read_bytes()))
    assert_right(VAUD)
    assert file.stat().st_size == size


def test_where_nothing_can_be_kept_the_answer_is_the_same(folder, caplog):
    folder.parent.write_text("A file is in the folder's way.")
    assert_right(VAUD)
    assert "Nothing can be kept" in caplog.text


def test_no_flipped_bit_goes_unnoticed(folder):
    cache = Cache("journeys", most_bytes=25_000)
    cache.put("a", b"some values")
    sound = (folder / "a").read_bytes()
    for place, byte in enumerate(sound):
        (folder / "a").write_bytes(sound[:place] + bytes([byte ^ 1]) + sound[place + 1 :])
        assert cache.get("a") is None


def test_a_write_that_fails_leaves_no_part_of_itself(folder):
    (folder / "a").mkdir(parents=True)
    Cache("journeys", most_bytes=25_000).put("a", b"some values")
    assert [path.name for path in folder.iterdir()] == ["a"]


def test_what_was_used_longest_ago_makes_way(folder):
    cache = Cache("journeys", most_bytes=25_000)
    for age, key in enumerate(["a", "b"]):
        cache.put(key, bytes(10_000))
        os.utime(folder / key, (age, age))
    assert cache.get("a")
    cache.put("c", bytes(10_000))
    assert [key for key in "abc" if cache.get(key)] == ["a", "c"]
