# PYTHON chooses the interpreter for a new .venv. PORT is for `make run`.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Most of Plotly's and numba's modules are never imported, so pip need not compile them.
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --no-compile --constraint constraints.txt
# Python then compiles what it does import. If it may not keep that, each process starts slowly.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test lint

install: .venv/.installed
	@$(BIN)/turnout warm-up

run: .venv/.installed
	@$(BIN)/turnout serve --port $(PORT)

# Unchecked, a kernel that writes past the end of an array can pass every test.
test: export NUMBA_BOUNDSCHECK = 1
# Many tests wait for a server or a browser, so three at a time keep two cores busy.
test: .venv/.installed-dev install
	$(BIN)/pytest -n 3 --dist worksteal

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Turnout needs Python 3.11 or later, and $(PYTHON) is $$($(PYTHON) -V 2>/dev/null || echo missing)."; \
		echo "Name another, as in: make $(or $(MAKECMDGOALS),install) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt hatch_build.py | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/.installed-dev: .venv/.installed
	$(INSTALL) --editable '.[dev]'
	@touch $@
