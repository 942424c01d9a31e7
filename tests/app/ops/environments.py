"""Turnout in a new environment, which borrows only its libraries from this one."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator
from platformdirs import user_cache_path

from tests.app.ops.processes import CHECKOUT
from turnout.compiled import _cache_folder


def pip(*words, python=sys.executable):
    command = [python, "-m", "pip", *words, "--quiet", "--no-deps", "--retries=1"]
    done = subprocess.run(command, capture_output=True, text=True)
    if "No matching distribution" in done.stderr and os.environ.get("CI") != "true":
        pytest.skip("A build downloads its tools, and pip cannot reach them.")
    assert done.returncode == 0, done.stderr


def install(requirement, home):
    """Gives the variables to run it with."""
    venv.create(home, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    pip("--python", home / "bin/python", "install", "--no-compile", requirement)
    # A folder named here is searched, but its own .pth files, which name the checkout, are not.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    theirs = home / "cache" / _cache_folder().relative_to(user_cache_path())
    lend_kernels(CHECKOUT, _cache_folder(), site, theirs)
    return {"XDG_CACHE_HOME": str(home / "cache")}


def lend_kernels(source, cache, other_source, other_cache):
    """numba files them by their source's folder, and would compile for a minute in a new one."""
    place = UserProvidedCacheLocator.get_suitable_cache_subpath
    for package in source.glob("turnout/**/__init__.py"):
        if (compiled := cache / place(package)).exists():
            theirs = other_cache / place(other_source / package.relative_to(source))
            shutil.copytree(compiled, theirs)
