import pytest

from tests.ops.kit import local_client


@pytest.fixture
def client(store, settings):
    return local_client(store, settings)
