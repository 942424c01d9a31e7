from app.accounts.store import throttle
from tests.app.api_client import PASSWORD, Api, admin_token, created, fields, problem
from tests.app.feed import DATE, feed


def test_an_admin_gives_and_takes_access(app, store):
    admin = Api(app, admin_token(store))
    new = {"name": "Désk1", "role": "viewer", "password": PASSWORD}
    user = created(admin.post("/users", json=new))
    assert fields(admin.post("/users", json=new)) == ["name"]
    made = admin.post("/tokens", json={"user": "désk1", "label": "Screen"})
    token, secret = created(made), made.json()["secret"]
    desk = Api(app, secret)
    assert desk.read("/me") == {"name": "désk1", "role": "viewer"}
    assert "needs the role admin" in problem(desk.get("/users"), 403)["detail"]

    assert admin.put(f"{user}/role", json={"role": "planner"}).json() == admin.read(user)
    assert desk.read("/me")["role"] == "planner"
    assert admin.put(f"{user}/password", json={"password": PASSWORD * 2}).status_code == 200
    assert admin.post(f"{user}/disable").json()["disabled"]
    problem(desk.get("/me"), 401)
    admin.post(f"{user}/enable")
    assert desk.read("/me")
    assert admin.post(f"{token}/revoke").json() == admin.read(token)
    assert desk.get("/me").headers["www-authenticate"] == "Bearer"

    shown = "".join(admin.get(address).text for address in ("/users", "/tokens", "/audit"))
    assert secret not in shown and PASSWORD not in shown and "argon2" not in shown
    actions = [entry["action"] for entry in admin.items("/audit") if entry["actor"] == "chief"]
    assert actions[::-1] == [
        *("user.add", "token.create", "user.role", "user.password"),
        *("user.disable", "user.enable", "token.revoke"),
    ]


def test_every_change_is_in_the_audit_log(api, queued):
    api.post(f"{queued}/stop")
    job = created(api.post("/imports", files={"feed": ("v.zip", feed())}, data={"date": DATE}), 202)
    api.post(f"{job}/cancel")
    log = api.items("/audit")[::-1]
    assert {entry["actor"] for entry in log} == {"(local)"}
    assert [(entry["action"], entry["subject"]) for entry in log] == [
        ("timetable.upload", "timetable 1: tiny.zip, for network 1"),
        ("disruption.report", "disruption 1"),
        ("solve.start", "job 1, for disruption 1"),
        ("job.stop", "job 1"),
        ("network.import", f"job 2: v.zip for {DATE}"),
        ("job.cancel", "job 2"),
    ]


def test_changing_ones_own_password_takes_the_current_one(app, store, monkeypatch):
    monkeypatch.setattr(throttle, "MOST_FOR_NAME_AT_ADDRESS", 1)
    api, change = Api(app, admin_token(store)), {"current": PASSWORD, "password": PASSWORD * 2}
    assert api.put("/me/password", json=change).status_code == 200
    assert fields(api.put("/me/password", json=change)) == ["current"]
    throttled = api.put("/me/password", json=change)
    problem(throttled, 429)
    assert int(throttled.headers["retry-after"]) > 0
