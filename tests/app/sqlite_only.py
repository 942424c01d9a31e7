"""A module that imports this fixture runs on SQLite alone, as the tests of pages do."""

import pytest


@pytest.fixture
def database_url():
    return None
