"""Readers that do what a hostile file could make one do."""

import os
import time
from pathlib import Path

from turnout.errors import InputError, Problem


def process_ids():
    return os.getpid(), os.getppid()


def hoard(megabytes):
    return len(bytes(megabytes * 10**6))


def swell(megabytes):
    return bytes(megabytes * 10**6)


def abort():
    os.abort()


def spin():
    """In compiled code, where no handler of Python's would run."""
    return sum(range(10**15))


def refuse():
    raise InputError(Problem("This is no time.", "calls.csv", 3, "arrival"), "And 2 more.")


def fail():
    return {}["key"]


def in_steps(on_step):
    on_step("one")
    on_step("two")
    return "done"


def wait_for(file):
    while not Path(file).exists():
        time.sleep(0.01)
    return "done"
