import pytest

from tests.access.kit import at_the_machine


@pytest.fixture
def client(app):
    return at_the_machine(app)


@pytest.fixture
def database_url():
    """Pages are tested on SQLite. The store is tested on both databases, in `tests/store`."""
    return
