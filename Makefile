# Each target sets up what it needs in $(VENV). Pass more arguments as in: make demo ARGS=--keep
VENV ?= .venv
BIN := $(VENV)/bin
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)
# Tests that run at once. Most of their time is spent waiting for servers.
JOBS ?= 3
# The tests start hundreds of Python processes, and each would compile our source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install demo unit test lint chaos pipeline bench lock

help:
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 15

install: $(VENV)/.demo ## Install retakt and the demo's servers in .venv

demo: $(VENV)/.demo ## Play the paper's case through Kafka and a real worker
	@$(BIN)/retakt demo $(ARGS)

unit: $(VENV)/.dev ## Run the quick tests that need no server
	$(BIN)/pytest -n auto tests/unit -m 'not slow' $(ARGS)

test: $(VENV)/.dev ## Run the unit and the integration tests
	$(BIN)/pytest -n $(JOBS) --dist loadgroup $(ARGS)

lint: $(VENV)/.dev ## Check style, format, types and imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

chaos: $(VENV)/.dev ## Run the long seeded fault test
	RETAKT_TEST_CHAOS_FAULTS=$${RETAKT_TEST_CHAOS_FAULTS:-300} \
		$(BIN)/pytest tests/integration/faults/test_chaos.py -s $(ARGS)

pipeline: $(VENV)/.dev ## Test from SQL through Debezium, retakt and a JDBC sink back to a table
	$(BIN)/pytest tests/pipeline $(ARGS)

bench: $(VENV)/.bench ## Measure the solver and the worker
	$(BIN)/python -m tests.benchmarks.solver
	$(BIN)/python -m tests.benchmarks.worker
	$(BIN)/python -m tests.benchmarks.snapshot

lock: | $(BIN)/pip ## Bring constraints.txt in step with pyproject.toml; ARGS=--upgrade renews it
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command 'make lock' --output-file constraints.txt $(ARGS)

# pip comes last, so a venv that was cut short is made again.
$(BIN)/pip:
	$(or $(PYTHON),$(error retakt needs Python 3.11 or later; name one with PYTHON=...)) -m venv $(VENV)

$(VENV)/.demo: EXTRAS = demo
$(VENV)/.dev: EXTRAS = demo,dev
$(VENV)/.bench: EXTRAS = demo,dev,bench
$(VENV)/.demo $(VENV)/.dev $(VENV)/.bench: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing retakt[$(EXTRAS)] in $(VENV)" >&2
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable '.[$(EXTRAS)]' >&2
	@touch $@ $(VENV)/.demo
