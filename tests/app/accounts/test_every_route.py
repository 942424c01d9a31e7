"""Every route of the app, with every role and with none.

What each route needs is written down here, apart from the routes. A new one that only reads needs
a viewer. Any other fails this test until it is listed.
"""

import re

import pytest
from fastapi.routing import iter_route_contexts
from starlette.routing import Mount

from app.accounts.guards import Guard, public
from app.server import create_app
from app.shared.roles import Role
from tests.app.visitors import is_in, sign_in, signed_in, visitor, with_token

PUBLIC = None
NEEDS = {
    PUBLIC: """
        GET /sign-in
        POST /sign-in
        GET /healthz
        GET /readyz
        GET /static/site.css
        GET /static/vendor/{}
        GET /api/v1/openapi.json
        GET /api/v1/docs
        GET /api/v1/docs/{}
        GET /api/v1/public/networks/{}/realtime/{}
    """,
    Role.VIEWER: """
        POST /sign-out
        POST /account/password
        PUT /api/v1/me/password
    """,
    Role.DISPATCHER: """
        GET /networks/{}/report
        POST /networks/{}/report
        POST /parts/networks/{}/impact
        POST /parts/networks/{}/departures
        POST /disruptions/{}/solves
        POST /networks/{}/playbook
        POST /playbooks/{}/stop
        POST /playbooks/{}/retry
        POST /api/v1/networks/{}/playbooks
        POST /api/v1/playbooks/{}/stop
        POST /api/v1/playbooks/{}/retry
        POST /solves/{}/stop
        POST /solves/{}/cancel
        POST /solves/{}/plans/{}/changes
        POST /solves/{}/plans/{}/search-on
        GET /parts/solves/{}/plans/{}/own-order
        POST /api/v1/jobs/{}/plans/{}/changes
        POST /api/v1/jobs/{}/plans/{}/search-on
        POST /imports/{}/cancel
        POST /networks/{}/days
        POST /api/v1/networks/{}/days
        POST /api/v1/timetables/{}/disruptions
        POST /api/v1/disruptions/{}/solves
        POST /api/v1/timetables/{}/impact
        POST /api/v1/disruptions/{}/evaluate
        POST /api/v1/jobs/{}/stop
        POST /api/v1/jobs/{}/cancel
        POST /solves/{}/plans/{}/adopt
        POST /adoptions/{}/withdraw
        POST /disruptions/{}/end
        POST /disruptions/{}/close
        POST /disruptions/{}/report
        POST /incidents/{}/notes
        POST /solves/{}/plans/{}/report
        POST /networks/{}/solves
        POST /networks/{}/orders/{}
        POST /api/v1/timetables/{}/what-ifs
        POST /api/v1/disruptions/{}/report
        POST /api/v1/disruptions/{}/amend
        POST /api/v1/disruptions/{}/notes
        POST /api/v1/networks/{}/solves
        POST /api/v1/networks/{}/orders/{}
        POST /api/v1/jobs/{}/plans/{}/retime
        POST /networks/{}/live/file
        POST /networks/{}/live/forget
        POST /networks/{}/rehearsal
        POST /networks/{}/rehearsal/clock
        POST /networks/{}/rehearsal/delays
        POST /api/v1/jobs/{}/plans/{}/adopt
        POST /api/v1/adoptions/{}/withdraw
        POST /api/v1/disruptions/{}/end
        POST /api/v1/disruptions/{}/close
        POST /api/v1/networks/{}/live
        DELETE /api/v1/networks/{}/live
        POST /api/v1/networks/{}/rehearsal
        PATCH /api/v1/networks/{}/rehearsal
    """,
    Role.PLANNER: """
        GET /imports/new
        POST /imports
        POST /feeds
        GET /feeds/{}
        POST /cases
        POST /networks/{}/edit/{}
        POST /networks/{}/map
        GET /parts/networks/{}/proposals
        POST /networks/{}/proposals/{}/{}
        POST /api/v1/networks/{}/proposals/{}/accept
        POST /api/v1/networks/{}/proposals/{}/dismiss
        POST /networks/{}/edits/take-back
        GET /networks/{}/contingency/plan
        POST /networks/{}/contingency/plan
        POST /networks/{}/contingency/remove
        POST /solves/{}/plans/{}/contingency
        POST /api/v1/networks/{}/contingency-plans
        PUT /api/v1/networks/{}/contingency-plans/{}
        DELETE /api/v1/networks/{}/contingency-plans/{}
        POST /api/v1/jobs/{}/plans/{}/contingency-plan
        POST /networks/{}/duties
        POST /networks/{}/duties/made-up
        POST /networks/{}/duties/remove
        POST /networks/{}/rotations
        POST /networks/{}/rotations/made-up
        POST /networks/{}/rotations/remove
        PUT /api/v1/networks/{}/rotations
        PUT /api/v1/networks/{}/rotations/made-up
        DELETE /api/v1/networks/{}/rotations
        PUT /api/v1/networks/{}/duties
        PUT /api/v1/networks/{}/duties/made-up
        DELETE /api/v1/networks/{}/duties
        POST /networks/{}/demand
        POST /networks/{}/demand/names
        POST /networks/{}/demand/remove
        POST /timetables/{}/restore
        POST /api/v1/feeds
        PATCH /api/v1/networks/{}/edits
        PUT /api/v1/networks/{}/edits
        PUT /api/v1/networks/{}/demand
        DELETE /api/v1/networks/{}/demand
        POST /api/v1/timetables/{}/restore
        POST /api/v1/imports
        POST /api/v1/timetables
        GET /networks/{}/manage
        POST /networks/{}/rename
        POST /networks/{}/archive
        POST /networks/{}/unarchive
        POST /networks/{}/remove
        PATCH /api/v1/networks/{}
        POST /api/v1/networks/{}/archive
        POST /api/v1/networks/{}/unarchive
        DELETE /api/v1/networks/{}
        GET /storage
        POST /storage/clear
        GET /api/v1/clearing
        POST /api/v1/clearing
        GET /api/v1/retention
    """,
    Role.ADMIN: """
        POST /storage/retention
        PUT /api/v1/retention
        POST /networks/{}/live/source
        GET /api/v1/networks/{}/live/source
        PUT /api/v1/networks/{}/live/source
    """,
}
LISTED = {line.strip(): role for role, lines in NEEDS.items() for line in lines.splitlines()}
ADMINS_ONLY = ("/admin", "/api/v1/users", "/api/v1/tokens", "/api/v1/audit")


@pytest.fixture
def database_url():
    return None


def routes(app):
    for route in iter_route_contexts(app.routes):
        if isinstance(route.original_route, Mount):
            assert route.path == "/static", "A mount has no guard."
            continue
        for method in route.methods:
            yield method, re.sub(r"{[^}]*}", "{}", route.path), route


def needed(method, path):
    if path.startswith(ADMINS_ONLY):
        return Role.ADMIN
    assert method == "GET" or f"{method} {path}" in LISTED, f"Who may {method} {path}?"
    return LISTED.get(f"{method} {path}", Role.VIEWER)


def calls(dependant):
    for inner in dependant.dependencies:
        yield inner.call
        yield from calls(inner)


def ask(client, method, path, **options):
    """Nothing has this id or name, so the walk changes nothing."""
    response = client.request(method, path.replace("{}", "999"), **options)
    assert response.status_code < 500, (method, path)
    assert "default-src 'self'" in response.headers["content-security-policy"]
    if path.startswith("/api/") and response.status_code >= 400:
        assert response.headers["content-type"] == "application/problem+json", (method, path)
    is_sent_away = response.headers.get("location", "").startswith("/sign-in?")
    return 401 if is_sent_away else response.status_code


def faults(app, client, role, refusal):
    for method, path, _ in routes(app):
        need = needed(method, path)
        status = ask(client, method, path)
        may = need is PUBLIC or (role is not None and role.includes(need))
        if (status in (401, 403)) if may else (status != refusal):
            yield f"{method} {path} answered {status}"
        if path == "/sign-out" and client.cookies.get("turnout_session") is None and role:
            sign_in(client, str(role))


def test_every_route_names_its_guard(app):
    for method, path, route in routes(app):
        found = list(calls(route.dependant))
        roles = [call.role for call in found if isinstance(call, Guard)]
        assert roles or public in found, f"{method} {path} has no guard."
        assert max(roles, key=list(Role).index, default=PUBLIC) == needed(method, path), path
    assert set(LISTED) - {f"{method} {path}" for method, path, _ in routes(app)} == {""}


@pytest.mark.parametrize("role", Role)
def test_each_role_reaches_its_routes_and_no_other(app, role):
    for client in (signed_in(app, role), with_token(app, str(role))):
        assert list(faults(app, client, role, 403)) == []


def test_a_stranger_reaches_only_the_public_routes(app):
    signed_in(app, "admin")
    assert list(faults(app, visitor(app), None, 401)) == []


def test_with_no_account_only_this_machine_reaches_the_rest(app):
    assert list(faults(app, visitor(app, "192.0.2.7"), None, 403)) == []
    assert list(faults(app, visitor(app), Role.ADMIN, 403)) == []


@pytest.mark.parametrize("has_accounts", [False, True])
def test_no_route_takes_a_change_from_another_site(app, has_accounts):
    client = signed_in(app, "admin") if has_accounts else visitor(app)
    for method, path, _ in routes(app):
        if method != "GET":
            assert ask(client, method, path, headers={"origin": "http://other.example"}) == 403
    assert is_in(client)


def test_the_walk_finds_a_route_without_a_guard(store, settings):
    app = create_app(store, settings)
    app.get("/forgotten")(lambda: "open to all")
    signed_in(app, "admin")
    assert list(faults(app, visitor(app), None, 401)) == ["GET /forgotten answered 200"]
