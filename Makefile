# The first Python on the path that gudhi has a wheel for, 3.11 to 3.14. Name another with `make run PYTHON=...`.
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --editable
WHERE := Trailer Plan installs with Python 3.11 to 3.14 on x86-64 Linux, x86-64 Windows and macOS. \
	It needs gudhi, which has no wheel for later Pythons, ARM Linux or ARM Windows.
OR_EXPLAIN := || { echo "The install failed; see above. $(WHERE)" >&2; exit 1; }
# The browser's tests are few and long, so an idle worker takes them from a busy one.
PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal
# The tests' install leaves bytecode to be written on first use. Without it, each process would start seconds later.
unexport PYTHONDONTWRITEBYTECODE
RUNS ?= 1000
PLOT ?= docs/images/siting-error.png

.PHONY: run test quick compiled lint paper bench

# Open the dashboard. Flags go in ARGS, as in `make run ARGS="--port 8600"`.
run: .venv/installed
	$(BIN)/trailer-dashboard $(ARGS)

# Every test, on all cores.
test: compiled
	$(PYTEST) $(ARGS)

# For use while working: all but the browser, the benchmarks, the wheel and the tests marked slow.
quick: compiled
	$(PYTEST) -m "not slow" --ignore tests/browser --ignore tests/benchmarks --ignore tests/data $(ARGS)

# Compile the inner loops once, so that each test process need not.
compiled: .venv/installed-test
	$(BIN)/python -m recovery_core.warming

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Repeat the paper's experiments. See docs/paper.md.
paper: .venv/installed-bench
	@$(BIN)/python -m tests.benchmarks.paper --runs $(RUNS) --plot "$(PLOT)" $(ARGS)

# Compare with other planners, and one stage with another. See docs/benchmarks.md.
bench: .venv/installed-bench
	@$(BIN)/python -m tests.benchmarks.peers $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "No suitable Python is on the path. $(WHERE)"; exit 1; }
	$(PYTHON) -m venv .venv

# These stamps keep pip, and so the network, out of every start but the first.
.venv/installed: pyproject.toml | $(BIN)/pip
	@$(INSTALL) . $(OR_EXPLAIN)
	@touch $@

.venv/installed-test: pyproject.toml | $(BIN)/pip
	@$(INSTALL) ".[test]" --no-compile $(OR_EXPLAIN)
	@touch $@ .venv/installed

.venv/installed-bench: pyproject.toml | $(BIN)/pip
	@$(INSTALL) ".[bench]" >&2 $(OR_EXPLAIN)
	@touch $@ .venv/installed
