"""Solves for a page to show, made through the API."""

import json

from tests.builders import EXAMPLES
from turnout.formats.bundles import pack


def solve_of(page, example, trouble, evaluations):
    """Its address. The trouble is written out, or is the name of one of the example's."""
    folder = EXAMPLES / example
    if isinstance(trouble, str):
        trouble = json.loads((folder / "disruptions" / f"{trouble}.json").read_text())
    case = pack({path.name: path.read_bytes() for path in folder.glob("*.*")})
    file = {"name": f"{example}.zip", "mimeType": "application/zip", "buffer": case}
    timetable = page.request.post("/api/v1/timetables", multipart={"case": file}).json()["id"]
    reported = page.request.post(f"/api/v1/timetables/{timetable}/disruptions", data=trouble)
    job = finished(
        page, f"/disruptions/{reported.json()['id']}/solves", {"evaluations": evaluations}
    )
    return f"/solves/{job}"


def finished(page, path, order):
    job = page.request.post(f"/api/v1{path}", data=order).json()["id"]
    page.request.get(f"/api/v1/jobs/{job}/events", timeout=0)  # it ends with the job
    return job
