PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
# Each stamp records an install: what a build needs, and then also the development tools.
INSTALLED := .venv/.installed
READY := .venv/.ready

.PHONY: demo test lint golden generate fuzz bench wheels

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) ".[dev]"
	touch $(INSTALLED) $@

demo: $(INSTALLED)
	$(BIN)/circspec build specs/segdups.yaml
	@echo "Wrote specs/segdups.svg"

# Many tests start the command, and it starts sooner from compiled modules.
test: lint
	$(BIN)/python -m compileall -q circspec
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Rewrites the goldens. Look at each one that changes before you commit it.
golden: $(READY)
	UPDATE_GOLDENS=1 $(BIN)/pytest -n auto tests/test_golden.py

# Rewrites what is generated from the option declarations.
generate: $(READY)
	$(BIN)/python scripts/make_schema.py
	$(BIN)/python scripts/make_docs.py

fuzz: $(READY)
	FUZZ_ROUNDS=25 $(BIN)/pytest -n auto --timeout 0 tests/fuzz

# Checks that the base install resolves from wheels alone on every supported platform. It needs the package index.
wheels: $(READY)
	$(BIN)/python scripts/check_wheels.py

# The peers are Debian's circos and r-cran-circlize, where installed, and pyCirclize in an environment of its own.
bench: $(READY)
	$(PYTHON) -m venv .venv/peers && .venv/peers/bin/pip install --quiet --disable-pip-version-check pycirclize
	$(BIN)/python -m benchmarks.run --peer-python $(CURDIR)/.venv/peers/bin/python --plot docs/performance.svg
	$(BIN)/python -m benchmarks.outputs --peer-python $(CURDIR)/.venv/peers/bin/python
	$(BIN)/python -m benchmarks.formats
	$(BIN)/python -m benchmarks.wide_files
	$(BIN)/python -m benchmarks.pages
	$(BIN)/python -m benchmarks.orders
	$(BIN)/python -m benchmarks.circos_example

# Draws small configurations with Circos, which must be installed, and with `circspec import`, and compares them.
.PHONY: compare-circos
compare-circos: $(READY)
	$(BIN)/python -m tests.circos.compare
