"""An exported feed says what the imported one did of its agency and its kind of railway."""

import datetime as dt
import io
import zipfile

import pytest

from tests.app.feed import DATE, feed
from turnout.formats.cases import case_from_bytes, case_to_bytes
from turnout.formats.gtfs import import_gtfs
from turnout.live.exports import as_gtfs
from turnout.model.plan import Plan


def exported(folder, swap, file):
    """The last row of that file, by way of a stored case."""
    day = dt.date.fromisoformat(DATE)
    (folder / "feed.zip").write_bytes(feed(swap=swap))
    case = case_from_bytes(case_to_bytes(import_gtfs(folder / "feed.zip", day).case), "case.zip")
    with zipfile.ZipFile(io.BytesIO(as_gtfs(case, Plan(), day))) as archive:
        return archive.read(file).decode().splitlines()[-1].split(",")


@pytest.mark.parametrize("kind", ["1", "2", "109"])
def test_a_route_keeps_its_type(tmp_path, kind):
    assert exported(tmp_path, ("</i>,2", f"</i>,{kind}"), "routes.txt")[-1] == kind


@pytest.mark.parametrize(
    ("given", "kept"), [("https://rail.test", "https://rail.test"), ("n/a", "https://example.com/")]
)
def test_the_agency_keeps_its_website_if_it_has_one(tmp_path, given, kept):
    assert exported(tmp_path, ("https://example.org", given), "agency.txt")[2] == kept
