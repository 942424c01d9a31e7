"""`.ci/newest` runs this. The suite does not collect it."""

import os
import subprocess

from tests.app.ops.environments import lend_kernels, pip
from tests.app.ops.processes import CHECKOUT, bare_environment
from tests.app.ops.test_installs import check_install, check_server, git_url, wheel
from tests.services.programs import program


def test_make_run_and_both_installs_work_from_nothing_on_the_newest_python(tmp_path):
    python = program(os.environ["NEWEST_PYTHON"], CHECKOUT / ".venv/newest/bin")
    clone = tmp_path / "clone"
    url, home = git_url(tmp_path), clone / ".venv"
    subprocess.run(
        [program("git"), "clone", "--quiet", url.removeprefix("git+"), clone], check=True
    )
    env = bare_environment() | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "PYTHONPATH": ""}
    make = [program("make"), "--silent", f"PYTHON={python}"]
    subprocess.run([*make, ".venv/.installed"], cwd=clone, env=env, check=True, capture_output=True)
    check_server([*make, "run", "PORT=0"], clone, env)

    (kernels,), (site,) = tmp_path.glob("cache/turnout/kernels/*"), home.glob("lib/*/site-packages")
    lend_kernels(clone, kernels, site, kernels)
    for requirement in wheel(tmp_path), url:
        pip("install", "--force-reinstall", requirement, python=home / "bin/python")
        check_install(home, env)
