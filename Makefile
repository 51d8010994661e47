PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/foidls propagate samples/courses.idp

test: .venv/installed
	$(BIN)/pytest -q -n auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

.PHONY: test-editors
test-editors: .venv/installed
	cd vscode-extension && npm ci --ignore-scripts --no-audit --no-fund && npm run check && npm run package
	tests/editors/run.sh

.PHONY: docs
docs: .venv/installed
	$(BIN)/python -m tests.rules.rules_page

.PHONY: bench
bench: .venv/installed
	$(BIN)/python -m benchmarks $(BENCH)

.PHONY: test-install
PYTHONS ?= $(PYTHON)
test-install:
	$(PYTHON) tools/try_install.py $(PYTHONS)
