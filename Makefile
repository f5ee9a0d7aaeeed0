PYTHON ?= python3
BIN := .venv/bin
# The virtual environment has its own Node.
WITH_NODE := PATH="$(CURDIR)/$(BIN):$$PATH"
# The lock holds one platform's versions. Elsewhere pip picks its own.
IS_LOCKED := import sys; sys.exit((sys.platform, sys.version_info[:2]) != ("linux", (3, 11)))

.PHONY: run test quick lint test-scripts lock benchmark

run: .venv/app-installed
	$(BIN)/busbarn

test: lint test-scripts
	sh tools/get-browser.sh
	$(BIN)/pytest -n 2 --dist worksteal

quick: test-scripts
	BUSBARN_DATA= $(BIN)/pytest -q -n 2 --dist worksteal --ignore tests/browser --ignore tests/test_installed.py

lint: .venv/tests-installed node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(WITH_NODE) node_modules/.bin/biome ci --error-on-warnings
	$(WITH_NODE) node_modules/.bin/tsc

test-scripts: .venv/tests-installed
	$(BIN)/node --test --test-reporter=dot tests/scripts/*.test.mjs

lock: | $(BIN)/python
	$(BIN)/python tools/lock.py

benchmark: .venv/app-installed
	sh tools/get-browser.sh
	$(BIN)/python -m pip install --quiet --editable '.[benchmark]'
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Busbarn needs Python 3.11 or newer: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/app-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/tests-installed: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]' \
		$$($(BIN)/python -c '$(IS_LOCKED)' && echo --constraint requirements.lock)
	touch $@ .venv/app-installed

node_modules/.installed: package.json package-lock.json | .venv/tests-installed
	$(WITH_NODE) npm ci --ignore-scripts
	touch $@
