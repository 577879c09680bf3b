PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -rfEs -n 2 --dist loadgroup --no-loadscope-reorder
# Two workers fill two cores, so more threads in LightGBM or NumPy would only wait for each other.
ONE_THREAD := OMP_NUM_THREADS=1
# pip would compile on one core, and the libraries' own tests too. Like pip, this passes over a file that does not compile.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x /tests/ python .venv/lib || true

.PHONY: forecast test test-slow test-release test-cluster test-cluster-slow ruff lint bench

forecast: .venv/core
	$(BIN)/python -m train run

# The quick tests, to run at every step. `.ci/run` runs the other stages too.
test: ruff
	$(ONE_THREAD) $(PYTEST) -m "not (slow or spark or dask or release)"

# Whatever needs another build: dbt's mechanics, refusals, recipes, tuning, host projects, a wheel and crashes.
test-slow: .venv/dev
	$(ONE_THREAD) $(PYTEST) -m "slow and not (spark or dask)"

# What the code of each stored format saved and wrote, under today's code. It needs the git history.
test-release: .venv/dev
	$(PYTEST) -m release

# Spark needs Java.
test-cluster: .venv/cluster
	$(PYTEST) -m "(spark or dask) and not slow"

# Spark on the other layouts, and Dask on real data.
test-cluster-slow: .venv/cluster
	$(PYTEST) -m "(spark or dask) and slow"

ruff: .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check

lint: ruff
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
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	$(COMPILE)
	touch $@

.venv/cluster: .venv/dev
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable '.[dask,spark]'
	$(COMPILE)
	touch $@
