import pytest

from tests.app.api_client import Api
from tests.app.desk import Desk


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def desk(app):
    return Desk(Api(app), "vaud")
