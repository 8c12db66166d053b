# Everything is installed into .venv, from this folder. Needs Python 3.10+ and Rust 1.89+.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
export PYO3_PYTHON := $(abspath $(BIN)/python)

RUST := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

.PHONY: example test check check-python check-rust lowest fuzz clean

example: .venv/.built
	$(BIN)/tbfc groups examples/shares.csv.gz --report report.html
	$(BIN)/tbfc count examples/flights.csv.gz --delta 1d

test: .venv/.built .venv/.tools
	$(BIN)/pytest --numprocesses auto --maxprocesses 8

check: check-python check-rust

check-python: .venv/.built .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml tbfc.fast._native

check-rust: | $(BIN)/pip
	cargo fmt --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo test --locked -p tbfc-core

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -Eo '"[a-z][^"]*>=[0-9.]+' pyproject.toml | sed -E 's/"|\[.*\]//g; s/>=/==/' > $(LOWEST)/pins
	PYO3_PYTHON=$(abspath $(LOWEST)/bin/python) $(LOWEST)/bin/pip install --quiet \
		--constraint $(LOWEST)/pins --requirement requirements-dev.txt .
	$(LOWEST)/bin/pytest --numprocesses auto --maxprocesses 8

fuzz: .venv/.built .venv/.tools
	$(BIN)/pip install --quiet atheris
	command -v cargo-fuzz || cargo install --locked --root .venv cargo-fuzz
	PATH="$$PATH:$(abspath $(BIN))" $(BIN)/python -m fuzz $(ARGS)

clean:
	rm -rf report.html .venv target fuzz/target mutants python/tbfc/fast/_native*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Editable, so that only a change to the Rust needs a new build.
.venv/.built: pyproject.toml $(RUST) | $(BIN)/pip
	@echo "Building tbfc, which takes a few minutes the first time..."
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.tools: requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --requirement requirements-dev.txt
	@touch $@
