# Everything is installed into .venv, from this folder. Needs Python 3.10+ and Rust 1.89+.
PYTHON ?= python3
BIN := .venv/bin
export PYO3_PYTHON := $(abspath $(BIN)/python)

RUST := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

.PHONY: example test check clean

example: .venv/.built
	$(BIN)/tbfc count examples/flights.csv.gz --delta 1d

test: .venv/.built .venv/.tools
	$(BIN)/pytest --numprocesses auto --maxprocesses 8

check: .venv/.built .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml tbfc.fast._native
	cargo fmt --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo test --locked -p tbfc-core

clean:
	rm -rf .venv target python/tbfc/fast/_native*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Editable, so that only a change to the Rust needs a new build.
.venv/.built: pyproject.toml $(RUST) | $(BIN)/pip
	@echo "Building tbfc, which takes a few minutes the first time..."
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.tools: requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --requirement requirements-dev.txt
	@touch $@
