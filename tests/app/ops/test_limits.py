import io
import zipfile

import pytest

from app.shared import limits
from app.shared.limits import LimitError
from tests.app.feed import DATE, feed
from tests.app.ops.databases import contents
from tests.app.rows import job, queue_solve
from tests.app.visitors import local_client
from turnout.errors import InputError


@pytest.fixture
def database_url():
    return None


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_rows_are_counted_over_all_files_with_any_line_end(monkeypatch, end):
    monkeypatch.setenv("TURNOUT_MAX_ROWS", "10")
    row = b"a,b" + end
    limits.check_upload("feed.zip", zipped(stops=row * 5, trips=row * 5))
    for content in (zipped(stops=row * 5, trips=row * 6), row * 11):
        with pytest.raises(LimitError, match=r"feed\.zip: This has over 10 rows"):
            limits.check_upload("feed.zip", content)


def test_a_damaged_zip_is_left_for_its_reader_to_explain(client):
    content = bytearray(zipped(stops=b"a,b\n" * 100))
    content[36:44] = bytes(8)
    sent = client.post("/feeds", files={"feed": ("f.zip", bytes(content))})
    assert (sent.status_code, "f.zip: This is not a GTFS feed" in sent.text) == (422, True)


@pytest.mark.parametrize("address", ["/feeds", "/api/v1/imports"])
@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("UPLOAD_MB", bytes(1_000_001)),
        ("UNZIPPED_MB", zipped(stops=bytes(600_000), trips=bytes(600_000))),
        ("ROWS", feed()),
    ],
    ids=["upload", "unzipped", "rows"],
)
def test_too_much_is_refused_by_name_and_not_stored(
    store, settings, monkeypatch, address, limit, content
):
    monkeypatch.setenv(f"TURNOUT_MAX_{limit}", "1")
    client = local_client(store, settings)
    answer = client.post(address, files={"feed": ("feed.zip", content)}, data={"date": DATE})
    assert answer.status_code == 413
    assert f"TURNOUT_MAX_{limit}" in answer.text
    assert ("problem+json" in answer.headers["content-type"]) == address.startswith("/api")
    assert contents(store)["uploads"] == []


def test_a_body_that_declares_too_much_is_not_read(client):
    headers = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": str(10**9)}
    assert client.post("/api/v1/imports", content=b"x", headers=headers).status_code == 413


def test_a_body_that_declares_no_length_is_still_bounded(store, settings, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_UPLOAD_MB", "1")
    disruption_id = job(store, queue_solve(store, settings)).disruption_id
    answer = local_client(store, settings).post(
        f"/api/v1/disruptions/{disruption_id}/evaluate", content=iter([b" " * 600_000] * 2)
    )
    assert answer.status_code == 413
    assert "at most 1 MB" in answer.json()["detail"]


def test_solves_are_bounded_in_time_and_number(client, store, settings, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "2")
    address = f"/api/v1/disruptions/{job(store, queue_solve(store, settings)).disruption_id}/solves"
    too_long = client.post(address, json={"seconds": 3601})
    assert (too_long.status_code, "3,600 seconds" in too_long.text) == (422, True)
    assert client.post(address, json={"seconds": 3600}).status_code == 202
    too_many = client.post(address, json={})
    assert (too_many.status_code, "TURNOUT_MAX_QUEUED_JOBS" in too_many.text) == (429, True)


def test_a_queue_full_of_imports_does_not_shut_out_a_dispatcher(
    client, store, settings, monkeypatch
):
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "1")
    upload = {"files": {"feed": ("feed.zip", feed())}, "data": {"date": DATE}}
    assert [client.post("/api/v1/imports", **upload).status_code for _ in "12"] == [202, 429]
    assert job(store, queue_solve(store, settings)).state == "queued"


def test_a_bad_limit_is_named(monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_ROWS", "many")
    with pytest.raises(InputError, match="TURNOUT_MAX_ROWS"):
        limits.read_limits()
