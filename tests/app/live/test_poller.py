"""Polling a server of the test's own, over HTTPS."""

import gzip
import os
import shutil
import sqlite3
import ssl
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from sqlalchemy import update

from app.live.poller import Poller, due, poll
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.ops.store.backup import back_up, restore
from app.shared.sandbox.running import MESSAGES
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from tests.app.api_client import fields
from tests.app.desk import Desk
from tests.app.ops.databases import STORED, contents, opened
from tests.app.ops.processes import TURNOUT
from tests.app.rows import MINUTE
from tests.app.server import environment
from tests.app.visitors import log
from tests.services.programs import eventually
from tests.services.tls import self_signed
from turnout.errors import InputError

on_sqlite = pytest.mark.parametrize("database_url", [None])
KEY = "s3cret-key"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.keys.append(self.headers["x-api-key"])
        self.server.asked = self.headers["if-none-match"], self.headers["if-modified-since"]
        with suppress(OSError):
            self.server.answer(self)

    def log_message(self, *_):
        pass


def sends(content, status=200, **headers):
    def answer(request):
        request.send_response(status)
        for name, value in headers.items():
            request.send_header(name.replace("_", "-"), value)
        request.end_headers()
        request.wfile.write(content)

    return answer


def drips(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\nX: ")
    for _ in range(600):
        request.wfile.write(b"x")
        time.sleep(0.1)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return self_signed(tmp_path_factory.mktemp("tls"))


@pytest.fixture
def server(certificate, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*certificate)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.keys, server.url = [], f"https://127.0.0.1:{server.server_port}/feed?token={KEY}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def desk(api, server):
    desk = Desk(api)
    source = {"url": server.url, "key_header": "x-api-key", "key": KEY}
    api.put(f"{desk.network}/live/source", json=source).raise_for_status()
    server.answer = sends(desk.feed("07:41", ("A0730", "D", 2)))
    return desk


def poll_now(desk):
    """It gives the seconds until the next poll, to the nearest ten."""
    with desk.store.transaction() as session:
        session.execute(update(SourceRow).values(poll_at=utc_now() - MINUTE))
    [source] = due(desk.store)
    poll(desk.store, source)
    pause = sources.of_network(desk.store, source.network_id).poll_at - utc_now()
    return round(pause.total_seconds(), -1)


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
def test_the_last_good_feed_outlasts_every_failure(desk, server, monkeypatch, caplog):
    monkeypatch.setenv("TURNOUT_MAX_LIVE_MB", "1")
    caplog.set_level("INFO")
    assert poll_now(desk) == 30
    good = desk.state()["data"]["late"]
    failures = [
        (sends(b"", 503), "status 503", 60),
        (lambda request: None, "could not be read", 120),
        (sends(bytes(1_100_000)), "over 1 MB", 240),
        (sends(gzip.compress(bytes(5_000_000)), content_encoding="gzip"), "over 1 MB", 300),
        (sends(b"<html>"), "not a GTFS-Realtime feed", 300),
        (sends(b""), "not a GTFS-Realtime feed", 300),
        (sends(b"", 302, location="/elsewhere"), "redirects", 300),
        (drips, "took over 0.5 s", 300),
    ]
    for server.answer, cause, pause in failures:
        monkeypatch.setenv("TURNOUT_MAX_POLL_SECONDS", "0.5" if server.answer is drips else "60")
        assert poll_now(desk) == pause
        state = desk.state()
        assert cause in state["failure"] and state["data"]["late"] == good != []

    monkeypatch.delenv("TURNOUT_MAX_POLL_SECONDS")
    server.answer = sends(desk.feed("07:42"))
    assert poll_now(desk) == 30
    assert (desk.state()["failure"], desk.state()["data"]["late"]) == (None, [])
    assert set(server.keys) == {KEY}
    assert KEY not in caplog.text + str(log(desk.store)) + str(state)


@on_sqlite
def test_a_source_can_redirect_to_itself_but_to_no_other_private_address(api, desk, server):
    api.put(f"{desk.network}/live/source", json={"url": server.url}).raise_for_status()
    moved, feed = sends(b"", 302, location="/moved"), server.answer
    server.answer = lambda request: (feed if request.path == "/moved" else moved)(request)
    poll_now(desk)
    assert desk.state()["failure"] is None and desk.state()["data"]["late"]

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as other:
        other.keys, other.answer = [], feed
        threading.Thread(target=other.serve_forever, args=(0.05,), daemon=True).start()
        server.answer = sends(b"", 302, location=f"http://127.0.0.1:{other.server_port}/")
        poll_now(desk)
        other.shutdown()
    assert "private address" in desk.state()["failure"] and other.keys == []


@on_sqlite
def test_a_source_that_is_down_from_the_start_is_stale(desk, server):
    server.shutdown()
    server.server_close()
    assert poll_now(desk) == 60
    assert desk.state()["is_stale"] and "ConnectError" in desk.state()["failure"]


@on_sqlite
def test_a_source_with_an_unknown_certificate_is_not_sent_the_key(desk, server, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    poll_now(desk)
    assert "certificate is not trusted" in desk.state()["failure"] and server.keys == []


@on_sqlite
def test_a_poll_that_finds_every_reader_busy_is_no_failure_of_the_source(desk, monkeypatch):
    monkeypatch.setattr(MESSAGES, "_places", threading.Semaphore(0))
    assert (poll_now(desk), desk.state()["failure"]) == (0, None)


@on_sqlite
def test_a_source_gets_the_pause_that_it_asks_for(desk, server):
    good = server.answer
    later = format_datetime(utc_now() + 20 * MINUTE, usegmt=True)
    for status, asked, pause in [
        (429, "900", 900),
        (503, later, 1200),
        (429, "9" * 20, 24 * 3600),
        (429, "1", 60),
        (503, "soon", 60),
        (503, "Wed, 21 Oct 2015 07:28:00 GMT", 60),
    ]:
        server.answer = sends(b"", status, retry_after=asked)
        assert poll_now(desk) == pytest.approx(pause, abs=10)
        assert f"status {status}" in desk.state()["failure"]
        server.answer = good
        assert poll_now(desk) == 30


@on_sqlite
def test_a_feed_that_is_held_is_not_fetched_again(api, desk, server):
    etag, modified = 'W/"41"', "Tue, 10 Mar 2026 07:41:00 GMT"
    whole = sends(desk.feed("07:41", ("A0730", "D", 2)), etag=etag, last_modified=modified)
    server.answer = whole
    poll_now(desk)
    first = desk.state()["data"]
    assert server.asked == (None, None)

    server.answer = sends(b"<html>", etag='"broken"')
    poll_now(desk)
    server.answer = sends(b"", 304)
    assert (poll_now(desk), server.asked) == (30, (etag, modified))
    state = desk.state()
    assert (state["failure"], state["data"]["received_at"]) == (None, first["received_at"])

    api.delete(f"{desk.network}/live")
    poll_now(desk)
    assert server.asked == (None, None) and "status 304" in desk.state()["failure"]
    server.answer = whole
    poll_now(desk)
    assert desk.state()["data"]["late"] == first["late"] != []


def test_of_several_servers_one_polls(desk, server):
    with ThreadPoolExecutor(4) as threads:
        [source] = [each for claimed in threads.map(due, [desk.store] * 4) for each in claimed]
    desk.api.put(f"{desk.network}/live/source", json={}).raise_for_status()
    poll(desk.store, source)
    assert desk.state()["data"] is None
    assert sources.of_network(desk.store, source.network_id).poll_at is None


@on_sqlite
def test_a_server_polls_by_itself(desk):
    with Poller(desk.store):
        eventually(lambda: desk.state()["data"])
    assert desk.state()["data"]["matched"] == 1


@on_sqlite
def test_the_key_is_never_shown_and_stays_with_its_host(api, desk, server):
    address = f"{desk.network}/live/source"
    source = {"url": server.url.partition("?")[0], "key_header": "x-api-key"}
    assert KEY not in api.put(address, json=source).raise_for_status().text + api.get(address).text
    poll_now(desk)
    assert server.keys == [KEY]
    other = source | {"url": source["url"].replace("127.0.0.1", "localhost")}
    assert fields(api.put(address, json=other)) == ["key"]
    wrong = {"url": "feed.pb", "key_header": "a b", "key": "a\nb", "every_seconds": 1}
    assert fields(api.put(address, json=wrong)) == list(wrong)


def is_in_clear(store, *files):
    """In any row, or anywhere in the files of SQLite."""
    own = () if store.is_postgres else Path(store.place).parent.glob("turnout.db*")
    # Reading them here would give up this process's locks on them.
    found = subprocess.run(["grep", "-q", KEY, os.devnull, *own, *files]).returncode == 0
    return found or KEY in str(contents(store))


def test_a_backup_holds_no_key_and_polls_again_with_the_secret_key(
    desk, server, settings, tmp_path
):
    file = tmp_path / "monday.db"
    back_up(desk.store, file)
    assert not is_in_clear(desk.store, file)
    given = settings.secret_key
    secret = given.get_secret_value() if given else (settings.data / "secret.key").read_text()
    with closing(Store(Settings(data=tmp_path / "new", secret_key=secret))) as moved:
        restore(moved, file)
        poll(moved, sources.of_network(moved, 1))
        assert sources.feed(moved, 1) and server.keys == [KEY]


@on_sqlite
def test_with_the_secret_key_lost_all_else_works_until_the_source_is_given_again(
    api, client, desk, server, settings, tmp_path
):
    address = f"{desk.network}/live/source"
    assert api.read(address)["url"] == server.url
    assert server.url in client.get(f"{desk.network}/live").text
    (settings.data / "secret.key").unlink()
    poll_now(desk)
    assert "Set TURNOUT_SECRET_KEY" in desk.state()["failure"] and server.keys == []
    assert "Set TURNOUT_SECRET_KEY" in client.get(f"{desk.network}/live").text
    assert api.read(address)["url"] is None

    back_up(desk.store, tmp_path / "monday.db")
    env = environment(tmp_path / "new", secret_key="another" * 5)
    command = [TURNOUT, "restore", tmp_path / "monday.db"]
    said = subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr
    assert "1 live source cannot be polled" in said

    source = {"url": server.url, "key_header": "x-api-key"}
    assert fields(api.put(address, json=source)) == ["key"]
    api.put(address, json=source | {"key": KEY}).raise_for_status()
    assert (poll_now(desk), server.keys) == (30, [KEY])


@pytest.fixture
def released(server, tmp_path):
    """A database of the release, which kept a source in clear."""
    file = shutil.copy(next(each for each in STORED if each.stem == "0007"), tmp_path)
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute(
            "INSERT INTO sources (network_id, url, key_header, key, every_seconds, is_public,"
            " failures, alerted) VALUES (1, ?, 'x-api-key', ?, 30, 0, 0, '{}')",
            (server.url, KEY),
        )
        # What it had deleted can still lie in free pages.
        database.execute("PRAGMA secure_delete = OFF")
        database.execute("CREATE TABLE earlier AS SELECT ?", (KEY * 100_000,))
        database.execute("DROP TABLE earlier")
    return Path(file)


def test_the_upgrade_encrypts_a_stored_source_which_is_polled_as_before(released, server, settings):
    server.answer = sends(b"", 503)
    with opened(released, settings) as store:
        assert not is_in_clear(store)
        source = sources.of_network(store, 1)
        poll(store, source)
        assert (sources.address(store, source), server.keys) == (server.url, [KEY])


def test_on_postgres_no_source_is_stored_without_a_secret_key(released, postgres):
    url = postgres.new_database()
    with closing(Store(Settings(database_url=url))) as store:
        with pytest.raises(InputError, match="needs TURNOUT_SECRET_KEY"):
            restore(store, released)
        restore(store, STORED[-1])
        with pytest.raises(InputError, match="needs TURNOUT_SECRET_KEY"):
            store.vault.seal(KEY)
