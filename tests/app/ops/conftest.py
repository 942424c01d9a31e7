import pytest

from tests.app.visitors import local_client


@pytest.fixture
def client(store, settings):
    return local_client(store, settings)
