import pytest
from fastapi.testclient import TestClient


@pytest.fixture
def client(app):
    return TestClient(app, base_url="http://localhost", client=("127.0.0.1", 50000))


@pytest.fixture
def database_url():
    """Pages are tested on SQLite. The store is tested on both databases, in `tests/store`."""
    return
