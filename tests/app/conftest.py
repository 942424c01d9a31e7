import pytest
from fastapi.testclient import TestClient

from app.server import create_app


@pytest.fixture
def client(store, settings):
    return TestClient(
        create_app(store, settings), base_url="http://localhost", client=("127.0.0.1", 50000)
    )


@pytest.fixture
def database_url():
    """Pages are tested on SQLite. The store is tested on both databases, in `tests/store`."""
    return
