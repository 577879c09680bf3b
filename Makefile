PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -rfEs --dist loadgroup

.PHONY: forecast test test-slow test-release test-cluster test-cluster-slow lint bench

forecast: .venv/core
	$(BIN)/python -m train run

test: lint
	$(PYTEST) -n 2 -m "not (slow or spark or dask or release)"

# Whole runs from a wheel, in a host project, by recipe and through crashes.
test-slow: .venv/dev
	$(PYTEST) -n 2 -m "slow and not (spark or dask)"

# What the first release saved and wrote, under today's code. It needs the git history.
test-release: .venv/dev
	$(PYTEST) -m release

# Spark needs Java.
test-cluster: .venv/cluster
	$(PYTEST) -m "(spark or dask) and not slow"

# Spark on the other layouts, and Dask on real data.
test-cluster-slow: .venv/cluster
	$(PYTEST) -m "(spark or dask) and slow"

lint: .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python tests/lint_sql.py

bench: .venv/dev .venv-peers/ready
	$(BIN)/python -m benchmarks.speed $(CASES)

# The peers need an older pandas than we test with.
.venv-peers/ready: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement $<
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q python
	touch $@

.venv/cluster: .venv/dev
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dask,spark]'
	touch $@
