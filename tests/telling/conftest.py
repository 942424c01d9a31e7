import pytest

from tests.api.kit import Api
from tests.live.desk import Desk


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def desk(app):
    return Desk(Api(app), "vaud")
