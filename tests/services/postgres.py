import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.services.programs import eventually, free_port, program

_DEBIAN = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
# Postgres refuses to run as root.
_USER = "nobody" if os.geteuid() == 0 else None


class Postgres:
    def __init__(self):
        self._initdb, self._postgres = program("initdb", *_DEBIAN), program("postgres", *_DEBIAN)
        self._port = free_port()
        self._numbers = itertools.count(1)

    def __enter__(self):
        # Only its owner may enter pytest's own folder.
        self._folder = Path(tempfile.mkdtemp(prefix="turnout-postgres-"))
        if _USER:
            shutil.chown(self._folder, _USER)
        options = ["--username=turnout", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        command = [self._initdb, "data", "--no-sync", *options]
        subprocess.run(command, cwd=self._folder, user=_USER, check=True, stdout=subprocess.DEVNULL)
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        options = ["-D", "data", "-F", "-h", "127.0.0.1", "-p", str(self._port), "-k", ""]
        with (self._folder / "log").open("a") as log:
            self._process = subprocess.Popen(
                [self._postgres, *options], cwd=self._folder, user=_USER, stderr=log
            )
        eventually(self._answers)

    def stop(self):
        """As in a crash: connections are cut, and the next start recovers from the log."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    @contextmanager
    def down(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def url(self, name):
        return f"postgresql://turnout@127.0.0.1:{self._port}/{name}"

    def new_database(self, like=None):
        """The address of an empty database, or of a copy of the one at the address `like`."""
        name = f"test_{next(self._numbers)}"
        template = like.rpartition("/")[2] if like else "template1"
        self._run(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def _run(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def _answers(self):
        assert self._process.poll() is None, (self._folder / "log").read_text()
        try:
            self._run("SELECT 1")
        except psycopg.OperationalError:
            return False
        return True
