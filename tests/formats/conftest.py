import pytest

from tests.formats.gtfs.kit import Publisher


@pytest.fixture
def feed(tmp_path):
    return Publisher(tmp_path / "feed")
