import os
import shutil
import socket
import time

import pytest

PATIENCE_SECONDS = 300
"""Only so that a test that hangs ends. It leaves time to compile the solver."""


def program(name, *folders):
    """Its path. Without it the test is skipped, but not in CI, where a skip would go unseen."""
    path = os.pathsep.join([os.environ.get("PATH", ""), *map(str, folders)])
    if found := shutil.which(name, path=path):
        return found
    end = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return end(f"{name} is not installed.")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(look):
    """What `look` gives, once that is true."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found
