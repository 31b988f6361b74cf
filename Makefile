# Each target installs what it needs into .venv. `make PYTHON=python3.13 test` picks the Python.
PYTHON ?= python3
FILE ?= docs/paper-example.csv
BIN := .venv/bin

.PHONY: demo test test-slow lint bench clean

demo: .venv/has-base
	@$(BIN)/semiring demo "$(FILE)" $(OPTIONS)

test: .venv/has-test
	$(BIN)/python -m pytest -n auto --dist worksteal -m "not slow"

test-slow: .venv/has-test
	$(BIN)/python -m pytest -n auto --dist worksteal -m slow

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(SUITES)

clean:
	rm -rf .venv build dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
