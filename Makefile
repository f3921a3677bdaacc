PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint interop chaos bench screenshots clean

demo: $(VENV)/.installed
	$(BIN)/stabyl-tui --demo

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

interop: .venv-interop/.installed
	.venv-interop/bin/python -m tests.support.loopback_only .venv-interop/bin/pytest -q tests/interop

chaos: $(VENV)/.installed-dev
	$(BIN)/python -m tests.chaos

bench: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks

screenshots: $(VENV)/.installed-dev
	$(BIN)/python -m tests.screenshots

clean:
	rm -rf .venv .venv-* build dist

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python $(PIP) -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python $(PIP) -e '.[dev]'
	touch $@

.venv-interop/.installed: pyproject.toml tests/interop/requirements.txt
	$(PYTHON) -m venv .venv-interop
	.venv-interop/bin/python $(PIP) -e . -r tests/interop/requirements.txt
	touch $@
