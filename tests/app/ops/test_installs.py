import re
import shutil
import subprocess

import httpx2
import pytest

from tests.app.ops.environments import install, pip
from tests.app.ops.processes import CHECKOUT, address_of, bare_environment, running, solve_tiny
from tests.services.programs import PATIENCE_SECONDS, program


def wheel(folder):
    """From only what an image's build is given, so that .dockerignore is tested too."""
    source = folder / "source"
    source.mkdir()
    for name in re.findall(r"^!(.+)", (CHECKOUT / ".dockerignore").read_text(), re.MULTILINE):
        copy = shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy
        copy(CHECKOUT / name, source / name)
    pip("wheel", "--wheel-dir", folder, source)
    shutil.rmtree(source)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A new repository, so that it holds what is not yet committed too."""
    git = [program("git"), f"--git-dir={folder / 'turnout.git'}"]
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    subprocess.run([*git, "init", "--quiet", "--bare"], check=True)
    for words in (["add", "."], [*author, "commit", "--quiet", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run([*git, "--work-tree=.", *words], cwd=CHECKOUT, check=True)
    return f"git+{(folder / 'turnout.git').as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_install_serves_the_pages_and_solves_outside_the_checkout(tmp_path, source):
    home = tmp_path / "home"
    check_install(home, bare_environment() | install(source(tmp_path), home))


def check_install(home, env):
    env = env | {"PYTHONPATH": ""}
    where = "import app, turnout, worker; print(app.__file__, turnout.__file__, worker.__file__)"
    places = subprocess.check_output([home / "bin/python", "-c", where], cwd=home, env=env)
    assert places.count(bytes(home)) == 3
    check_server([home / "bin/turnout", "serve", "--port", "0"], home, env)


def check_server(command, folder, env):
    data, log = folder / "data", folder / "log"
    shutil.rmtree(data, ignore_errors=True)
    env = env | {"TURNOUT_DATA": str(data), "TURNOUT_WORKERS": "1"}
    with (
        running(command, log, cwd=folder, env=env) as server,
        httpx2.Client(
            base_url=address_of(server, log), timeout=PATIENCE_SECONDS, trust_env=False
        ) as client,
    ):
        job_id, result = solve_tiny(client)
        assert result["recommended"]
        page = client.get(f"/solves/{job_id}").raise_for_status().text
        assert result["recommended"][0]["label"] in page
        docs = client.get("/api/v1/docs").raise_for_status().text
        for text in (page, docs):
            files = re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', text)
            assert files
            for file in files:
                client.get(httpx2.URL("/api/v1/docs").join(file)).raise_for_status()
