"""Polling a server of the test's own."""

import gzip
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from sqlalchemy import update

from app.live.poller import Poller, due, poll
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared.store.tables import utc_now
from tests.app.api_client import fields
from tests.app.desk import Desk
from tests.app.rows import MINUTE
from tests.app.visitors import log
from tests.services.programs import eventually

on_sqlite = pytest.mark.parametrize("database_url", [None])
KEY = "s3cret-key"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.keys.append(self.headers["x-api-key"])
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


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.keys, server.url = [], f"http://127.0.0.1:{server.server_port}/feed?token={KEY}"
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
def test_a_source_that_is_down_from_the_start_is_stale(desk, server):
    server.shutdown()
    server.server_close()
    assert poll_now(desk) == 60
    assert desk.state()["is_stale"] and "ConnectError" in desk.state()["failure"]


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
