PYTHON ?= python3
BIN := .venv/bin

.PHONY: forecast test test-cluster test-slow lint bench

forecast: .venv/core
	$(BIN)/python -m train run

test: lint
	$(BIN)/pytest -n 2 --dist loadgroup -q --ignore tests/test_spark.py --ignore tests/test_dask.py

# Apart, because they take as long as all the others and need Java.
test-cluster: .venv/cluster
	$(BIN)/pytest -q tests/test_spark.py tests/test_dask.py

test-slow: .venv/cluster
	$(BIN)/pytest -q -m slow

lint: .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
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
