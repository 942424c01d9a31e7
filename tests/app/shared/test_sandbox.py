import os
import signal
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import pytest

from app.shared.limits import BusyError
from app.shared.sandbox import running
from app.shared.sandbox.running import FILES, MESSAGES
from tests.app.shared import unruly
from tests.formats.refusals import refusal
from turnout.errors import InputError, Problem


@pytest.fixture(scope="module", autouse=True)
def launcher_that_finds_the_tests():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
        patch.setattr(running, "_launcher", running._Launcher())
        yield


def test_each_reader_is_a_new_process():
    readers = {FILES.run("f", unruly.process_ids)[0] for _ in range(3)}

    assert len(readers - {os.getpid()}) == 3


def test_a_refusal_keeps_its_file_row_and_column():
    with pytest.raises(InputError) as caught:
        FILES.run("f", unruly.refuse)

    first = Problem("This is no time.", "calls.csv", 3, "arrival")
    assert caught.value.problems == (first, Problem("And 2 more."))


def test_a_fault_of_ours_is_not_blamed_on_the_file():
    with pytest.raises(RuntimeError, match="KeyError: 'key'") as caught:
        FILES.run("f", unruly.fail)

    assert "unruly.py" in str(caught.value.__cause__)


def test_steps_are_passed_on():
    steps = []

    assert FILES.run("f", unruly.in_steps, on_step=steps.append) == "done"
    assert steps == ["one", "two"]


@pytest.mark.parametrize("work", [(unruly.hoard, 101), (unruly.swell, 6), (unruly.abort,)])
def test_memory_is_capped(monkeypatch, work):
    monkeypatch.setenv("TURNOUT_MAX_READ_MB", "100")

    assert refusal(FILES.run, "big.ods", *work).startswith(
        "big.ods: Reading this takes over 100 MB of memory (TURNOUT_MAX_READ_MB)."
    )
    assert FILES.run("f", unruly.hoard, 80) == 80_000_000


def test_time_is_capped(monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_READ_SECONDS", "0.1")

    assert refusal(FILES.run, "slow.csv", unruly.spin).startswith(
        "slow.csv: Reading this takes over 0.1 seconds (TURNOUT_MAX_READ_SECONDS)."
    )


def test_a_launcher_that_has_died_is_replaced():
    _, launcher = FILES.run("f", unruly.process_ids)
    os.kill(launcher, signal.SIGKILL)
    os.waitid(os.P_PID, launcher, os.WEXITED | os.WNOWAIT)

    assert FILES.run("f", unruly.process_ids)[1] != launcher


def test_slow_files_hold_up_no_message_and_only_so_many_threads(tmp_path):
    with ThreadPoolExecutor(13) as pool:
        sent = [pool.submit(FILES.run, "f", unruly.wait_for, tmp_path / "go") for _ in range(13)]
        try:
            assert isinstance(next(as_completed(sent, 60)).exception(), BusyError)
            assert MESSAGES.run("m", unruly.hoard, 1) == 10**6
        finally:
            (tmp_path / "go").touch()

    assert [each.result() for each in sent if not each.exception()] == ["done"] * 12
