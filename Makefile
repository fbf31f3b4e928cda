PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test lint clean

run: .venv/installed
	@$(BIN)/multics $(ARGS)

test: .venv/installed-test
	$(BIN)/pytest -n auto $(ARGS)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

clean:
	rm -rf .venv

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing the simulator into .venv ..."
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	@echo "Installing the simulator and its $* tools into .venv ..."
	@$(INSTALL) --editable ".[$*]"
	@touch $@ .venv/installed
