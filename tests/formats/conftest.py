import pytest

from tests.formats.gtfs.small_feeds import Publisher


@pytest.fixture
def feed(tmp_path):
    return Publisher(tmp_path / "feed")
