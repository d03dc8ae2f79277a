PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: run test test-long test-cluster test-r test-windows lint benchmark generated

run: .venv/.installed
	$(BIN)/snakemake --cores $(CORES)

# The tests start hundreds of processes, which should not each compile the source.
test: .venv/.installed
	$(BIN)/python -m compileall -q xrrmeta
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not install and not slow and not long" $(PYTEST_ARGS)

# The tests that take too long for CI. Run them before a release.
test-long: .venv/.installed
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m long $(PYTEST_ARGS)

# Every test on a real SLURM, the longest too. It needs root on Debian or Ubuntu.
test-cluster: .venv/.installed
	scripts/with-slurm --two-clusters $(BIN)/pytest -m slurm $(PYTEST_ARGS)

# lintr and R CMD check, with the R on the PATH.
test-r: .venv/.installed
	scripts/check-r

# Real Windows Python, under Wine. It needs root on Debian or Ubuntu, and micromamba.
test-windows: .venv/.installed
	$(BIN)/python -m tests.windows.linux_results
	scripts/with-wine python -m pytest -p no:cacheprovider tests/windows $(PYTEST_ARGS)

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

benchmark: .venv/.installed
	$(BIN)/python -m benchmarks $(BENCHMARK_ARGS)

# config/config.yaml, its schema, docs/settings.md and the functions' keywords, from the settings.
generated: .venv/.installed
	$(BIN)/python -m xrrmeta._settings.documents
	$(BIN)/python -m xrrmeta._api.generate

.venv/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("xrrmeta needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[test,lint]'
	touch $@
