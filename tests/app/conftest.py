import pytest

from tests.app.api_client import CLOSURE, Api, created, zipped
from tests.app.visitors import at_the_machine


@pytest.fixture
def client(app):
    return at_the_machine(app)


@pytest.fixture
def api(app):
    """As the machine's own user, while no account exists."""
    return Api(app)


@pytest.fixture
def timetable(api):
    """The address of `tiny`."""
    return created(api.post("/timetables", files={"case": ("tiny.zip", zipped())}))


@pytest.fixture
def disruption(api, timetable):
    return created(api.post(f"{timetable}/disruptions", json=CLOSURE))


@pytest.fixture
def queued(api, disruption):
    return created(api.post(f"{disruption}/solves", json={"evaluations": 60}), 202)


@pytest.fixture
def solved(queued, work):
    work()
    return queued
