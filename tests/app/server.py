"""`turnout serve`, as a process of its own."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

TURNOUT = Path(sys.executable).with_name("turnout")


def environment(data, **settings):
    own = {name: value for name, value in os.environ.items() if not name.startswith("TURNOUT_")}
    settings = {"data": data, **settings}
    return own | {f"TURNOUT_{name.upper()}": str(value) for name, value in settings.items()}


@contextmanager
def serving(data, clock=None, **settings):
    """Gives the address that it prints."""
    command = [TURNOUT, "serve", "--port", "0"]
    env = environment(data, **settings) | (clock.environment if clock else {})
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline()).group()
        finally:
            server.send_signal(signal.SIGINT)
