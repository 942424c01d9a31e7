"""A client of the REST API, and what to read from its answers."""

import json

from fastapi.testclient import TestClient

from app.accounts.store import tokens, users
from app.shared import resources
from app.shared.roles import Role
from turnout.formats.bundles import pack

ROOT = "/api/v1"
TINY = resources.folder("examples") / "tiny"
CLOSURE = json.loads((TINY / "disruptions/b-c-sudden.json").read_text())
PASSWORD = "a long enough password"


class Api(TestClient):
    """It takes addresses with or without the root, as `Location` and `next` have it."""

    def __init__(self, app, token=None, **options):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(
            app, f"http://localhost{ROOT}", headers=headers, client=("127.0.0.1", 50000), **options
        )

    def request(self, method, url, **options):
        return super().request(method, url.removeprefix(ROOT), **options)

    def read(self, url, **params):
        response = self.get(url, params=params or None)
        assert response.status_code == 200, response.text
        return response.json()

    def items(self, url, **params):
        return self.read(url, **params)["items"]


def zipped(**changes):
    """`tiny`. A change such as `calls=("B", "Q")` replaces that text once in `calls.csv`."""
    files = {}
    for path in sorted(TINY.glob("*.*")):
        files[path.name] = path.read_text().replace(*changes.get(path.stem, ("", "")), 1).encode()
    return pack(files)


def created(response, status=201):
    assert response.status_code == status, response.text
    return response.headers["location"]


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    document = response.json()
    assert (document["type"], document["status"]) == ("about:blank", status)
    assert document["title"] and document["detail"]
    return document


def fields(response, status=422):
    return [error["field"] for error in problem(response, status)["errors"]]


def events(lines):
    """The name and data of each server-sent event."""
    name = None
    for line in lines:
        if line.startswith("event: "):
            name = line.removeprefix("event: ")
        elif line.startswith("data: "):
            yield name, json.loads(line.removeprefix("data: "))


def admin_token(store):
    users.add(store, "test", "chief", Role.ADMIN, PASSWORD)
    return tokens.create(store, "test", "chief")[1]
