"""`turnout users` and `turnout tokens`."""

import subprocess

import pytest
from typer.testing import CliRunner

from app.accounts.store import sessions, tokens, users
from app.cli.main import commands
from tests.app.server import TURNOUT, environment
from tests.app.visitors import PASSWORD, add, log


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def run(settings, store):
    def run(line, stdin=None):
        env = {"TURNOUT_DATA": str(settings.data), "TURNOUT_DATABASE_URL": None}
        return CliRunner().invoke(commands, line, input=stdin, env=env)

    return run


def test_a_script_adds_an_admin_to_a_new_database(settings, request):
    def turnout(*words):
        env, stdin = environment(settings.data), f"{PASSWORD}\r\n"
        return subprocess.run(
            [TURNOUT, *words], env=env, input=stdin, capture_output=True, text=True
        )

    assert turnout("users", "add", "chief", "--role", "admin").returncode == 0
    refused = turnout("users", "disable", "chief")
    assert refused.returncode == 2
    assert "last admin" in refused.stderr
    store = request.getfixturevalue("store")
    assert users.find(store, "chief").password_hash.startswith("$argon2id$v=19$m=65536,t=3")
    assert sessions.sign_in(store, "chief", PASSWORD, "127.0.0.1")


def test_users_are_changed_listed_and_audited(run, store):
    run("users add desk --role viewer", PASSWORD)
    run("users role desk planner")
    run("users password desk", " spaces count \n")
    run("users disable desk")
    assert run("users list").stdout.splitlines()[1].split()[:3] == ["desk", "planner", "disabled"]
    run("users enable desk")
    assert sessions.sign_in(store, "desk", " spaces count ", "127.0.0.1")
    assert [actor.endswith("(command line)") for actor, *_ in log(store)] == [True] * 5


def test_a_token_is_all_that_goes_to_standard_output(run, store):
    add(store, "viewer")
    token = run("tokens create viewer --label 'Wall board'").stdout.removesuffix("\n")
    assert run("tokens list").stdout.split()[5:] == ["1", "viewer", "-", "-", "Wall", "board"]
    assert tokens.caller(store, token).name == "viewer"
    run("tokens revoke 1")
    assert tokens.caller(store, token) is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("users add desk --role viewer", "password on standard input"),
        ("users password nobody", "no user 'nobody'"),
        ("tokens create nobody", "no user 'nobody'"),
        ("tokens revoke 99999999999", "no token 99999999999"),
    ],
)
def test_a_mistake_is_named(run, line, cause):
    assert cause in str(run(line).exception)
