"""No other user of the machine can read what Turnout stores."""

import os
from contextlib import closing

import pytest

from app.shared.store.database import Store
from app.shared.store.migrate import migrate

pytestmark = pytest.mark.parametrize("database_url", [None])
FILES = "turnout.db", "turnout.db-shm", "turnout.db-wal", "secret.key"


@pytest.fixture(autouse=True)
def careless_umask():
    before = os.umask(0)
    yield
    os.umask(before)


def modes(folder):
    return {file.name: file.stat().st_mode & 0o777 for file in folder.iterdir()}


def test_a_new_data_folder_is_its_owners_alone(settings):
    with closing(Store(settings)) as store:
        migrate(store)
        store.vault.seal("a key")
        assert modes(settings.data) == dict.fromkeys(FILES, 0o600)
    assert settings.data.stat().st_mode & 0o777 == 0o700


def test_files_that_all_could_read_are_closed_but_their_folder_is_left_alone(store, settings):
    (settings.data / "notes.txt").touch()
    for path in settings.data, *settings.data.iterdir():
        path.chmod(0o755)
    Store(settings).close()
    assert modes(settings.data) == dict.fromkeys(FILES[:3], 0o600) | {"notes.txt": 0o755}
    assert settings.data.stat().st_mode & 0o777 == 0o755
