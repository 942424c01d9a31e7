"""No Docker engine is needed: Compose checks the file, and its commands run on local servers."""

import json
import os
import re
import secrets
import shutil
import subprocess
from contextlib import ExitStack

import httpx2
import pytest
import yaml

from tests.app.ops.processes import (
    CHECKOUT,
    TURNOUT,
    bare_environment,
    entries,
    running,
    solve_tiny,
)
from tests.services.programs import PATIENCE_SECONDS, eventually, free_port, program

_SECRETS = "POSTGRES_PASSWORD", "REDIS_PASSWORD", "TURNOUT_SECRET_KEY"
PASSWORDS = {name: secrets.token_hex(16) for name in _SECRETS}


@pytest.fixture
def config(tmp_path):
    """Runs `docker compose config` on a copy, where no one's own .env is."""
    compose = ["docker", "compose"]
    if not shutil.which("docker") or subprocess.run([*compose, "version"]).returncode:
        compose = [program("docker-compose", CHECKOUT / ".venv/compose/bin")]
    shutil.copy(CHECKOUT / "docker-compose.yml", tmp_path)

    def config(variables):
        (tmp_path / ".env").write_text("".join(f"{k}={v}\n" for k, v in variables.items()))
        env = {name: value for name, value in bare_environment().items() if name not in PASSWORDS}
        command = [*compose, "config", "--format", "json"]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    return config


def test_the_file_is_valid_and_its_workers_can_be_scaled(config):
    done = config(PASSWORDS | {"TURNOUT_MAX_ROWS": "5"})
    assert done.returncode == 0, done.stderr
    services = json.loads(done.stdout)["services"]
    assert not services["worker"].keys() & {"container_name", "hostname", "ports", "volumes"}
    assert [name for name, each in services.items() if "healthcheck" not in each] == ["migrate"]
    assert [p["host_ip"] for each in services.values() for p in each.get("ports", ())] == [
        "127.0.0.1"
    ]
    for name in ("web", "worker"):
        assert services[name]["environment"]["TURNOUT_MAX_ROWS"] == "5"
        assert "migrate" in services[name]["depends_on"]


@pytest.mark.parametrize("chosen", [{}, {"SUBNET": "10.9.8.0/24"}])
def test_a_proxy_is_trusted_on_the_services_own_network_and_nowhere_else(config, chosen):
    file = json.loads(config(PASSWORDS | chosen).stdout)
    [network] = file["networks"]["default"]["ipam"]["config"]
    assert file["services"]["web"]["environment"]["FORWARDED_ALLOW_IPS"] == network["subnet"]
    assert network.items() >= {name.lower(): value for name, value in chosen.items()}.items()


@pytest.mark.parametrize("missing", PASSWORDS)
def test_no_password_has_a_default(config, missing):
    done = config(PASSWORDS | {missing: ""})
    assert done.returncode != 0
    assert missing in done.stderr


def localised(places):
    """The file's services, with passwords filled in, and addresses of this machine."""
    text = (CHECKOUT / "docker-compose.yml").read_text()
    text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: PASSWORDS[found[1]], text)
    text = re.sub("|".join(map(re.escape, places)), lambda found: str(places[found[0]]), text)
    return yaml.safe_load(text)["services"]


def test_its_very_commands_make_a_working_service(tmp_path, postgres):
    program("redis-server")
    database, web_port, redis_port = httpx2.URL(postgres.new_database()), free_port(), free_port()
    services = localised(
        {
            "postgres:5432/turnout": f"127.0.0.1:{database.port}{database.path}",
            "5432": database.port,
            "redis:6379": f"127.0.0.1:{redis_port}",
            "6379": redis_port,
            "8000": web_port,
            "/tmp/turnout-alive": tmp_path / "alive",
            "${FORWARDED_ALLOW_IPS:-${SUBNET:-10.213.87.0/24}}": "127.0.87.0/24",
            "$$": "$",
        }
    )

    def inside(name):
        path = os.pathsep.join([str(TURNOUT.parent), os.environ["PATH"]])
        own = {"PATH": path, "XDG_DATA_HOME": str(tmp_path / name)}
        return {"cwd": tmp_path, "env": bare_environment() | own | services[name]["environment"]}

    def is_healthy(name):
        kind, *words = services[name]["healthcheck"]["test"]
        check = subprocess.run(
            words, shell=kind == "CMD-SHELL", capture_output=True, **inside(name)
        )
        return check.returncode == 0

    def up(name, *more):
        assert not is_healthy(name)
        log = tmp_path / f"{name}.log"
        process = stack.enter_context(
            running([*services[name]["command"], *more], log, **inside(name))
        )
        eventually(lambda: process.poll() is not None or is_healthy(name))
        assert process.poll() is None, log.read_text()

    with ExitStack() as stack:
        assert is_healthy("postgres")
        up("redis", "--bind", "127.0.0.1", "--port", str(redis_port))
        subprocess.run(services["migrate"]["command"], check=True, **inside("migrate"))
        password = secrets.token_hex(16)
        add = ["turnout", "users", "add", "admin", "--role", "admin"]
        subprocess.run(add, input=password, text=True, check=True, **inside("web"))
        create = ["turnout", "tokens", "create", "admin"]
        token = subprocess.check_output(create, text=True, **inside("web")).strip()
        up("web")
        up("worker")
        address = f"http://127.0.0.1:{web_port}"
        with httpx2.Client(base_url=address, timeout=PATIENCE_SECONDS, trust_env=False) as client:
            assert client.get("/readyz").json() == {"status": "ok", "database": "ok", "redis": "ok"}
            assert client.get("/api/v1/jobs").status_code == 401
            client.headers["Authorization"] = f"Bearer {token}"
            job_id, result = solve_tiny(client)
        assert result["recommended"]
        for peer in "127.0.87.1", "127.0.88.1":
            with httpx2.Client(transport=httpx2.HTTPTransport(local_address=peer)) as proxy:
                proxy.get(f"{address}/sign-in", headers={"X-Forwarded-For": "192.0.2.7"})

    web, worker = ((tmp_path / f"{name}.log").read_text() for name in ("web", "worker"))
    assert any(entry.get("status") == 202 for entry in entries(web))
    seen = [entry["client"] for entry in entries(web) if entry["message"] == "GET /sign-in"]
    assert seen == ["192.0.2.7", "127.0.88.1"]
    assert any(entry.get("job") == job_id for entry in entries(worker))
    assert not any(secret in web + worker for secret in (*PASSWORDS.values(), password, token))


def test_the_image_runs_the_web_command_as_a_user_who_has_compiled_the_solver():
    *_, as_user = (CHECKOUT / "Dockerfile").read_text().split("\nUSER 10001\n")
    assert not re.search("^(FROM|USER) ", as_user, re.MULTILINE)
    assert "\nRUN turnout warm-up\n" in as_user
    command = json.loads(re.search("^CMD (.+)", as_user, re.MULTILINE)[1])
    assert command == localised({"$$": "$"})["web"]["command"]
