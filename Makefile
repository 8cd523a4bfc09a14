PYTHON ?= python3
BIN := .venv/bin

.PHONY: benchmark demo test lint

.venv/.demo: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: .venv/.demo
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

.venv/.bench: .venv/.demo
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	touch $@

demo: .venv/.demo
	$(BIN)/sclub solve --example karate -s 2

test: .venv/.dev
	$(BIN)/python -m pytest -q

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/.bench
	$(BIN)/python -m benchmarks.peers $(ARGS)
