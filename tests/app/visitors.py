"""Browsers and accounts. Requests go straight to the app in this process."""

from fastapi.testclient import TestClient

from app.accounts.store import tokens, users
from app.server import create_app
from app.shared.roles import Role
from app.shared.store import audit

PASSWORD = "a long password"


def visitor(app, address="127.0.0.1", base_url="http://localhost"):
    return TestClient(app, base_url=base_url, client=(address, 50000), follow_redirects=False)


def at_the_machine(app):
    """A browser on the server's own machine, which needs no account while there is none."""
    client = visitor(app)
    client.follow_redirects = True
    return client


def add(store, role, name=None):
    """Unless told otherwise, a user is named for their role."""
    return users.add(store, "test", name or str(role), Role(role), PASSWORD)


def sign_in(client, name, password=PASSWORD, **more):
    return client.post("/sign-in", data={"name": name, "password": password, **more})


def signed_in(app, role):
    add(app.state.store, role)
    client = visitor(app)
    assert sign_in(client, str(role)).status_code == 303
    return client


def with_token(app, name):
    client = visitor(app)
    client.headers["authorization"] = f"Bearer {tokens.create(app.state.store, 'test', name)[1]}"
    return client


def is_in(client):
    return client.get("/api/v1/me").status_code == 200


def log(store):
    """Without the signing in and out, and the oldest first."""
    entries = [e for e in audit.entries(store, 1000) if not e.action.startswith("session.")]
    return [(entry.actor, entry.action, entry.subject) for entry in reversed(entries)]


def local_client(store, settings, **options):
    app = create_app(store, settings)
    return TestClient(app, "http://localhost", client=("127.0.0.1", 50000), **options)
