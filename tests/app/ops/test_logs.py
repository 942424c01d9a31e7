import logging
import os
import re

import pytest
from structlog.contextvars import bound_contextvars

from app.shared import logs
from tests.app.ops.processes import entries
from turnout.errors import InputError

log = logging.getLogger("app.test")


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def read(capsys, monkeypatch):
    """Call it to set the log up, and again for what was logged since."""
    monkeypatch.setattr(logging.root, "handlers", [])
    level = logging.root.level

    def read():
        logs.configure()
        return capsys.readouterr().err

    yield read
    logging.root.setLevel(level)
    logging.captureWarnings(False)


def test_a_line_has_the_fields_of_its_context_and_no_others(read):
    read()
    with bound_contextvars(job=7), bound_contextvars(attempt=2):
        log.info("inside")
    log.info("outside")
    inside, outside = entries(read())
    assert inside.items() >= {"level": "info", "message": "inside", "job": 7, "attempt": 2}.items()
    assert list(outside) == ["time", "level", "logger", "pid", "message"]
    assert (outside["logger"], outside["pid"]) == ("app.test", os.getpid())
    assert re.fullmatch(r"[\d-]{10}T[\d:]{8}\.\d{3}\+00:00", outside["time"])


@pytest.mark.parametrize("form", ["json", "text"])
def test_secrets_are_masked_and_users_text_keeps_to_its_line(read, monkeypatch, form):
    monkeypatch.setenv("TURNOUT_LOG_FORMAT", form)
    read()
    log.warning("Feed %s", "a\nforged \x1b[2J line")
    (line,) = read().splitlines()
    assert "\x1b" not in line
    secret = "hush"
    try:
        raise OSError(f"redis://:{secret}@{secret}@cache/0 password={secret}")
    except OSError:
        log.exception("postgresql://turnout:%s@db/turnout, Bearer %s", secret, secret)
    logged = read()
    assert secret not in logged
    assert "OSError: redis://:***@cache/0" in logged


def test_a_request_is_logged_under_the_id_that_its_client_is_told(read, client):
    read()
    answer = client.get("/solves/7?key=hush", headers={"Cookie": "turnout_session=hush"})
    client.get("/healthz")
    (entry,) = (each for each in entries(read()) if "request" in each)
    assert entry["request"] == answer.headers["X-Request-ID"]
    assert (entry["message"], entry["status"]) == ("GET /solves/7", 404)
    assert "hush" not in str(entry)


def test_a_fault_is_logged_as_a_500_and_its_traceback_names_the_request(read, client):
    client.app.get("/fault")(lambda: 1 / 0)
    read()
    with pytest.raises(ZeroDivisionError) as fault:
        client.get("/fault")
    (entry,) = (each for each in entries(read()) if "request" in each)
    assert (entry["level"], entry["status"]) == ("error", 500)
    assert entry["request"] in fault.value.__notes__[0]


def test_an_unknown_level_is_refused(monkeypatch):
    monkeypatch.setenv("TURNOUT_LOG_LEVEL", "loud")
    with pytest.raises(InputError, match="TURNOUT_LOG_LEVEL: Choose one of debug"):
        logs.configure()
