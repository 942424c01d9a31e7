"""The manual's nginx, with TLS, in front of two servers on Postgres and Celery."""

import re
import secrets
import ssl
from contextlib import ExitStack, closing
from dataclasses import dataclass

import httpx2
import pytest

from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from tests.app.api_client import CLOSURE, created, events, problem, zipped
from tests.app.ops.processes import CHECKOUT, TURNOUT, address_of, running
from tests.app.server import environment
from tests.app.visitors import PASSWORD, add, sign_in
from tests.services.nginx import nginx
from tests.services.programs import PATIENCE_SECONDS, eventually, free_port
from tests.services.redis import Redis
from tests.services.tls import self_signed


@dataclass
class Site:
    address: str
    trust: ssl.SSLContext
    servers: list
    logs: list
    before_accounts: int
    """The status of a request through a proxy that was told nothing but where to send it."""

    def visitor(self, own_address="127.0.0.2"):
        transport = httpx2.HTTPTransport(verify=self.trust, local_address=own_address)
        options = {"timeout": PATIENCE_SECONDS, "headers": {"Origin": self.address}}
        return httpx2.Client(base_url=self.address, transport=transport, **options)

    def server_of(self, answer):
        request = answer.headers["x-request-id"]
        [number] = [n for n, log in enumerate(self.logs) if request in log.read_text()]
        return number


@pytest.fixture(scope="module")
def site(tmp_path_factory, postgres):
    folder = tmp_path_factory.mktemp("site")
    certificate, url = self_signed(folder), postgres.new_database()
    port, bare_port = free_port(), free_port()
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(certificate))
        store = stack.enter_context(closing(Store(Settings(database_url=url))))
        migrate(store)
        shared = {"database_url": url, "redis_url": redis.tls_url, "examples": False}
        shared["secret_key"] = secrets.token_hex(32)

        def start(name, *words):
            env = environment(folder / name, **shared) | {"SSL_CERT_FILE": str(certificate[0])}
            return stack.enter_context(running([TURNOUT, *words], folder / f"{name}.log", env=env))

        start("worker", "worker")
        servers = [start(name, "serve", "--port", "0") for name in ("east", "west")]
        logs = [folder / "east.log", folder / "west.log"]
        east, west = map(address_of, servers, logs)
        sites = re.search("```nginx\n(.+?)```", (CHECKOUT / "docs/running.md").read_text(), re.S)[1]
        for written, here in {
            "127.0.0.1:8000": east.removeprefix("http://"),
            "127.0.0.1:8001": west.removeprefix("http://"),
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/turnout": str(folder),
        }.items():
            sites = sites.replace(written, here)
        sites += f"server {{ listen 127.0.0.1:{bare_port}; location / {{ proxy_pass {east}; }} }}"
        stack.enter_context(nginx(folder, sites, port))
        me = f"http://127.0.0.1:{bare_port}/api/v1/me"
        status = httpx2.get(me, trust_env=False, timeout=PATIENCE_SECONDS).status_code
        add(store, "admin")
        add(store, "dispatcher")
        trust = ssl.create_default_context(cafile=certificate[0])
        yield Site(f"https://127.0.0.1:{port}", trust, servers, logs, status)


@pytest.fixture(scope="module")
def admin(site):
    with site.visitor() as client:
        sign_in(client, "admin")
        yield client


def from_both(site, ask):
    """nginx gives the servers turns."""
    answers = ask(), ask()
    assert set(map(site.server_of, answers)) == {0, 1}
    return answers


def test_a_bare_proxy_does_not_make_its_visitors_admins(site):
    assert site.before_accounts == 403


def test_a_session_is_for_https_alone_and_holds_on_both_servers_until_it_ends(site):
    with site.visitor() as client:
        del client.headers["Origin"]
        answer = sign_in(client, "dispatcher")
        assert "; Secure" in answer.headers["set-cookie"]
        assert all(each.is_success for each in from_both(site, lambda: client.get("/api/v1/me")))
        assert client.get("/api/v1/me/").headers["location"] == f"{site.address}/api/v1/me"
        assert client.post("/sign-out", headers={"Origin": "https://other.test"}).status_code == 403
        cookie = {"Cookie": answer.headers["set-cookie"].partition(";")[0]}
        client.post("/sign-out", headers={"Origin": site.address})
        for each in from_both(site, lambda: client.get("/api/v1/me", headers=cookie)):
            problem(each, 401)


def test_wrong_passwords_shut_out_one_address_on_both_servers_whatever_it_claims(site, admin):
    with site.visitor("127.0.0.3") as clumsy, site.visitor("127.0.0.4") as colleague:
        for number in range(5):
            clumsy.headers["X-Forwarded-For"] = f"192.0.2.{number}"
            assert sign_in(clumsy, "dispatcher", "a wrong password").status_code == 422
        refusals = from_both(site, lambda: sign_in(clumsy, "dispatcher", PASSWORD))
        assert [each.status_code for each in refusals] == [429, 429]
        assert sign_in(colleague, "dispatcher").status_code == 303
    latest = admin.get("/api/v1/audit?limit=2").json()["items"]
    assert [each["subject"].rpartition(" ")[2] for each in latest] == ["127.0.0.4", "127.0.0.3"]


def test_a_token_made_on_one_server_is_shown_once_by_the_other(site, admin):
    made = admin.post("/admin/tokens", data={"user": "dispatcher"}, follow_redirects=True)
    assert site.server_of(made) != site.server_of(made.history[0])
    token = re.search(r"turnout_[\w-]+", made.text).group()
    assert token not in admin.get(made.url).text
    bearer = {"Authorization": f"Bearer {token}"}
    assert admin.get("/api/v1/me", headers=bearer).json()["name"] == "dispatcher"
    assert not any(token in log.read_text() for log in site.logs)


@pytest.fixture(scope="module")
def timetable(admin):
    """Its file is larger than nginx takes by default."""
    padded = bytes(2_000_000) + zipped()
    return created(admin.post("/api/v1/timetables", files={"case": ("tiny.zip", padded)}))


def test_both_servers_can_read_a_source_that_one_has_encrypted(site, admin, timetable):
    address, url = "/api/v1/networks/1/live/source", f"{site.address}/static/none.pb?key=s3cret"
    admin.put(address, json={"url": url}).raise_for_status()
    eventually(lambda: admin.get("/api/v1/networks/1/live").json()["failure"])
    assert [each.json()["url"] for each in from_both(site, lambda: admin.get(address))] == [url] * 2
    admin.put(address, json={}).raise_for_status()


def test_a_solve_is_followed_live_and_adopted_while_a_server_fails(site, admin, timetable):
    disruption = created(admin.post(f"{timetable}/disruptions", json=CLOSURE))
    order = {"json": {"seconds": 3600}, "headers": {"Idempotency-Key": "once"}}
    twice = from_both(site, lambda: admin.post(f"{disruption}/solves", **order))
    [job] = {created(each, 202) for each in twice}
    with admin.stream("GET", f"{job}/events") as stream:
        news = events(stream.iter_lines())
        # Through a proxy that held the stream back, this would come only with the search's end.
        assert next(name for name, it in news if it["result_revision"]) == "progress"
        failing = site.servers[1 - site.server_of(stream)]
        failing.kill()
        failing.wait()
        created(admin.post(f"{job}/plans/hold/adopt"))
        *_, (name, ended) = news
    assert (name, ended["state"]) == ("end", "done")
    assert admin.get("/api/v1/networks/1/live").json()["working"]["plan_id"] == "hold"
    assert admin.get("/readyz").json() == {"status": "ok", "database": "ok", "redis": "ok"}
