"""Signing in, the admins' pages, and what each role is offered."""

import re

import pytest
from sqlalchemy.exc import OperationalError

from app.accounts.store import users
from app.shared.store import audit
from tests.app.feed import DATE, feed, import_by_pages
from tests.app.page_text import marked, values, words
from tests.app.report_fields import as_filled_in, part
from tests.app.rows import job, queue_solve
from tests.app.visitors import PASSWORD, add, is_in, log, sign_in, signed_in, visitor

REPORT = {"known": "in-advance"}
REPORT |= part("closures", {"from": "B", "to": "C", "start": "07:05", "end": "07:45"})
REPORT |= {"tracks": "all", "trains": "clear"}


@pytest.fixture
def database_url():
    return None


def upload(client, content=None):
    files = {"feed": ("valley.zip", content or feed())}
    return import_by_pages(client, files, name="Valley")


def test_signing_in_leads_back_to_the_page_that_was_asked_for(client, store):
    add(store, "admin")
    form = client.get("/admin/audit?before=9", follow_redirects=True)
    assert 'name="next" value="/admin/audit?before=9"' in form.text
    response = sign_in(client, "admin", next="/admin/audit?before=9")
    assert response.headers["location"] == "/admin/audit?before=9"
    assert re.fullmatch(r"\S+ HttpOnly; Path=/; SameSite=lax", response.headers["set-cookie"])


def test_signing_in_leads_to_no_other_site(client, store):
    add(store, "viewer")
    for start in ("//", "/\\", "https://", "/\t/"):
        onward = f"{start}other.example"
        assert sign_in(client, "viewer", next=onward).headers["location"] == "/"


def test_over_https_the_cookie_is_secure(app, store):
    add(store, "viewer")
    client = visitor(app, base_url="https://turnout.example")
    assert "Secure" in sign_in(client, "viewer").headers["set-cookie"]


@pytest.mark.parametrize("name", ["viewer", "nobody"])
def test_a_wrong_password_does_not_tell_whether_the_name_exists(client, store, name):
    add(store, "viewer")
    *wrong, throttled = [sign_in(client, name, "a wrong password") for _ in range(6)]
    assert all("The name or the password is wrong." in words(each) for each in wrong)
    assert throttled.status_code == 429
    assert "Try again in 5 minutes" in words(throttled)
    assert 0 < int(throttled.headers["retry-after"]) <= 300
    assert values(throttled, "name") == [name]


def test_signing_out_ends_the_session_on_the_server(app):
    client, copy = signed_in(app, "viewer"), visitor(app)
    copy.cookies.update(client.cookies)
    assert is_in(copy)
    client.post("/sign-out")
    assert not is_in(copy)


def test_a_users_own_new_password_needs_the_old_one(app):
    client, other = signed_in(app, "viewer"), visitor(app)
    sign_in(other, "viewer")
    new = {"password": "another password", "again": "another password"}
    assert marked(client.post("/account/password", data=new | {"current": "x"})) == ["current"]
    client.post("/account/password", data=new | {"current": PASSWORD})
    assert (is_in(client), is_in(other)) == (True, False)
    assert sign_in(other, "viewer", "another password").status_code == 303


@pytest.mark.parametrize("has_accounts", [False, True])
def test_only_its_own_pages_can_send_a_form(app, store, settings, has_accounts):
    client = signed_in(app, "dispatcher") if has_accounts else visitor(app)
    for headers, state in [
        ({"sec-fetch-site": "same-origin"}, "cancelled"),
        ({"origin": "http://localhost"}, "cancelled"),
        ({}, "cancelled"),
        ({"sec-fetch-site": "cross-site"}, "queued"),
        ({"sec-fetch-site": "same-site"}, "queued"),
        ({"origin": "http://localhost:8001"}, "queued"),
        ({"origin": "null"}, "queued"),
    ]:
        job_id = queue_solve(store, settings)
        client.post(f"/solves/{job_id}/cancel", headers=headers)
        assert job(store, job_id).state == state, headers


def test_a_strangers_error_page_names_no_network(app, client, store, settings):
    queue_solve(store, settings)
    assert "/networks/1" in signed_in(app, "viewer").get("/nowhere").text
    assert "/networks/1" not in client.get("/nowhere").text


def test_a_strangers_upload_is_not_read(client, store):
    def body():
        pytest.fail("It was read.")
        yield b""

    add(store, "admin")
    form = {"content-type": "multipart/form-data; boundary=x"}
    assert client.post("/api/v1/imports", content=body(), headers=form).status_code == 401


def test_without_the_database_a_page_says_so(client, store, monkeypatch):
    def refuse():
        raise OperationalError("", None, OSError())

    monkeypatch.setattr(store, "transaction", refuse)
    for response in (client.get("/"), client.post("/solves/1/stop")):
        assert response.status_code == 503
        assert "The database does not answer" in words(response)
        assert "content-security-policy" in response.headers


@pytest.mark.parametrize(
    ("role", "offers"),
    [("viewer", 0), ("dispatcher", 3), ("planner", 4), ("admin", 5)],
)
def test_pages_offer_only_what_the_role_can_do(app, store, settings, role, offers):
    client = signed_in(app, role)
    job_id = queue_solve(store, settings)
    text = client.get(f"/solves/{job_id}").text + client.get("/networks/1").text
    every = ["/cancel", "/report?like", "/report?kind", "/imports/new", '"/admin"']
    assert [offer for offer in every if offer in text] == every[:offers]


def test_a_viewer_with_no_network_is_not_sent_to_add_one(app):
    assert "A planner or an admin can add one" in words(signed_in(app, "viewer").get("/"))


def test_only_a_real_token_is_shown_as_new(app):
    admin = signed_in(app, "admin")
    admin.cookies.set("turnout_new_token", "planted")
    assert "planted" not in admin.get("/admin/tokens").text


def test_an_admin_manages_a_user_and_a_token(app, client, store):
    admin = signed_in(app, "admin")
    form = {"name": "desk", "role": "viewer", "password": PASSWORD, "again": "mistyped"}
    refused = admin.post("/admin/users", data=form)
    assert (marked(refused), values(refused, "name")) == (["again"], ["desk"])
    assert PASSWORD not in refused.text
    admin.post("/admin/users", data=form | {"again": PASSWORD})
    admin.post("/admin/users/desk/role", data={"role": "planner"})
    made = admin.post("/admin/tokens", data={"user": "desk", "label": "<b>Board</b>"})
    token = re.search(r"turnout_[\w-]+", admin.get(made.headers["location"]).text).group()
    client.headers["authorization"] = f"Bearer {token}"
    assert client.get("/api/v1/me").json()["role"] == "planner"
    listed = admin.get("/admin/tokens").text
    assert token not in listed
    assert "&lt;b&gt;Board" in listed
    admin.post("/admin/tokens/1/revoke")
    assert not is_in(client)
    admin.post("/admin/users/desk/password", data={"password": "x" * 10, "again": "x" * 10})
    assert sign_in(visitor(app), "desk", "x" * 10).status_code == 303
    admin.post("/admin/users/desk/disabled", data={"disabled": "true"})
    assert users.find(store, "desk").disabled
    assert "last admin" in words(admin.post("/admin/users/admin/role", data={"role": "viewer"}))
    assert [actor for actor, *_ in log(store)[1:]] == ["admin"] * 6


def test_the_audit_log_names_who_changed_what(app, store, settings):
    queue_solve(store, settings)
    planner = signed_in(app, "planner")
    planner.post("/networks/1/report", data=REPORT)
    planner.post("/solves/2/stop")
    planner.post("/solves/2/stop")
    planner.post("/api/v1/jobs/1/cancel")
    upload(planner)
    assert "The import was cancelled" in words(
        planner.post("/imports/3/cancel", follow_redirects=True)
    )
    assert "was cancelled" in words(signed_in(app, "viewer").get("/imports/3"))
    assert [entry[1:] for entry in log(store) if entry[0] == "planner"] == [
        ("disruption.report", "disruption 2"),
        ("solve.start", "job 2, for disruption 2"),
        ("job.stop", "job 2"),
        ("job.cancel", "job 1"),
        ("feed.upload", "feed 1: valley.zip"),
        ("network.import", f"job 3: valley.zip for {DATE}"),
        ("job.cancel", "job 3"),
    ]


def test_the_audit_page_reaches_every_entry(client, store):
    with store.transaction() as session:
        for number in range(150):
            audit.add(session, "test", "job.stop", f"job {number}")
    first = client.get("/admin/audit").text
    second = client.get(re.search(r'href="([^"]*)">Older', first)[1]).text
    assert re.findall(r">job (\d+)<", first + second) == [str(n) for n in reversed(range(150))]
    assert "Older" not in second


def test_a_full_queue_keeps_the_report(client, store, settings, monkeypatch):
    queue_solve(store, settings)
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "1")
    response = client.post("/networks/1/report", data=REPORT)
    assert response.status_code == 429
    assert "The queue holds 1 of at most 1" in words(response)
    assert as_filled_in(response)["closures-0-start"] == ["07:05"]


def test_too_large_a_feed_brings_the_form_back(client, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_ROWS", "3")
    response = upload(client)
    assert response.status_code == 413
    assert "valley.zip: This has over 3 rows" in words(response)
    assert 'name="feed"' in response.text
