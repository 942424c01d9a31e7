"""Every example of a request on the API's page, sent to a server that has the example networks.

`tests/browser/test_api_page.py` sends the forms that take files.
"""

from urllib.parse import quote

import pytest

from app.networks.examples import load_examples
from tests.app.api_client import ROOT, admin_token, created
from tests.app.feed import DATE, feed

JSON = "application/json"


class Examples:
    def __init__(self, api, work):
        document = api.read("/openapi.json")
        self._api, self._work, self._schemas = api, work, document["components"]["schemas"]
        self.unsent = {
            f"{method.upper()} {path.removeprefix(ROOT)}": operation
            for path, operations in document["paths"].items()
            for method, operation in operations.items()
            if JSON in _content(operation) or any(v != 1 for v in _parameters(operation).values())
        }

    def send(self, label, **ids):
        """`ids` are of what an earlier request has made. Any other is the example's."""
        operation, (method, path) = self.unsent.pop(label), label.split()
        values = _parameters(operation) | ids
        address = path.format_map({name: quote(str(value)) for name, value in values.items()})
        query = {name: value for name, value in values.items() if f"{{{name}}}" not in path}
        body = _content(operation).get(JSON)
        json = body and (body.get("example") or self._example(body["schema"]))
        answer = self._api.request(method, address, params=query, json=json)
        assert answer.is_success, f"{label} {json}: {answer.text}"
        self._work()
        if answer.status_code == 202:
            assert self._api.read(answer.headers["location"])["state"] == "done", label
        return answer.json() if answer.content.startswith(b"{") else None

    def _example(self, schema):
        """As the page composes it. Where a field has none, the page would make a value up."""
        if "examples" in schema:
            return schema["examples"][0]
        if "$ref" in schema:
            return self._example(self._schemas[schema["$ref"].rpartition("/")[2]])
        if "anyOf" in schema:
            return self._example(schema["anyOf"][0])
        assert "properties" in schema, f"This has no example: {schema}"
        return {name: self._example(field) for name, field in schema["properties"].items()}


def _content(operation):
    return operation.get("requestBody", {}).get("content", {})


def _parameters(operation):
    schemas = {each["name"]: each["schema"] for each in operation.get("parameters", ())}
    return {name: each["examples"][0] for name, each in schemas.items() if "examples" in each}


@pytest.mark.parametrize("database_url", [None])
def test_every_example_is_accepted(api, store, settings, work, monkeypatch):
    # The examples ask for many seconds, and stand for a search of any length.
    monkeypatch.setattr("worker.heartbeat.Heartbeat.should_stop", lambda _: True)
    load_examples(store, settings)
    work()
    api.headers["Authorization"] = f"Bearer {admin_token(store)}"
    examples = Examples(api, work)
    send = examples.send

    send("POST /timetables/{timetable_id}/impact")
    what_if = send("POST /timetables/{timetable_id}/what-ifs")["id"]
    send("POST /disruptions/{disruption_id}/evaluate", disruption_id=what_if)
    send("POST /disruptions/{disruption_id}/solves", disruption_id=what_if)
    send("POST /jobs/{job_id}/plans/{plan_id}/changes")
    send("POST /jobs/{job_id}/plans/{plan_id}/search-on")
    send("POST /jobs/{job_id}/plans/{plan_id}/retime")
    fleet_cut = next(each for each in api.items("/disruptions") if each["content"].get("fleet"))
    cut = api.post(f"/disruptions/{fleet_cut['id']}/solves").json()["id"]
    work()
    send("GET /jobs/{job_id}/plans/{plan_id}/timetable.csv", job_id=cut)
    for label in [each for each in examples.unsent if each.startswith("GET /jobs")]:
        send(label)

    send("POST /timetables/{timetable_id}/disruptions")
    [report, *_] = api.items("/disruptions")
    job = send("POST /disruptions/{disruption_id}/amend", disruption_id=report["id"])
    send("POST /jobs/{job_id}/plans/{plan_id}/adopt", job_id=job["id"])
    send("POST /networks/{network_id}/orders/{order_id}")
    for last in "notes", "end":
        send(f"POST /disruptions/{{disruption_id}}/{last}", disruption_id=job["disruption_id"])
    [report, *_] = api.items("/disruptions")
    send("POST /disruptions/{disruption_id}/close", disruption_id=report["id"])

    copy = send("POST /networks/{network_id}/rehearsal")["id"]
    send("PATCH /networks/{network_id}/rehearsal", network_id=copy)
    send("POST /networks/{network_id}/contingency-plans")
    for method in "GET", "PUT", "DELETE":
        send(f"{method} /networks/{{network_id}}/contingency-plans/{{name}}")
    send("POST /jobs/{job_id}/plans/{plan_id}/contingency-plan")
    send("PATCH /networks/{network_id}/edits")
    send("PUT /networks/{network_id}/edits")
    # This app has no poller, so nothing is fetched.
    send("PUT /networks/{network_id}/live/source")
    created(api.post("/imports", files={"feed": feed()}, data={"date": DATE}), 202)
    work()
    send("POST /networks/{network_id}/days", network_id=api.items("/networks")[0]["id"])
    send("POST /networks/{network_id}/playbooks")

    for label in "PATCH /networks/{network_id}", "POST /clearing", "PUT /retention":
        send(label)

    send("POST /users")
    for label in [each for each in examples.unsent if " /users/" in each]:
        send(label)
    api.headers["Authorization"] = f"Bearer {send('POST /tokens')['secret']}"
    send("PUT /me/password")
    assert list(examples.unsent) == []
