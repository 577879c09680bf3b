PYTHON ?= python3
BIN := .venv/bin

.PHONY: forecast test test-cluster lint bench

forecast: .venv/core
	$(BIN)/python -m train run

test: lint
	$(BIN)/pytest -n 2 --dist loadfile -q --ignore tests/test_spark.py --ignore tests/test_dask.py

# Apart, because they take as long as all the others and need Java.
test-cluster: .venv/dev
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dask,spark]'
	$(BIN)/pytest -q tests/test_spark.py tests/test_dask.py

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
	touch $@
