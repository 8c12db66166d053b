# This workflow has not run yet: it has only been checked with actionlint. Nothing has been built
# or tested on macOS, Windows or ARM, so expect to mend those jobs. It publishes nothing.
name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.10"
      - run: make lowest

  wheel:
    needs: test
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      # The extension uses the stable ABI, so one wheel serves CPython 3.10 and later, except its
      # free-threaded builds. Those get no wheel while graspologic-native, a dependency, has none.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2_28"
      - name: Test the wheel's kernels on this CPU
        run: |
          python -m pip install dist/*-abi3-*.whl hypothesis pytest
          python -m tbfc count examples/flights.csv.gz --delta 1d
          python -m pytest tests/algorithms/test_agreement.py tests/algorithms/test_laws.py
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist
          if-no-files-found: error

  sdist:
    needs: test
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - name: Build from the sdist
        run: |
          python -m pip install dist/*.tar.gz
          python -m tbfc count examples/flights.csv.gz --delta 1d
      - uses: actions/upload-artifact@v7
        with:
          name: sdist
          path: dist
          if-no-files-found: error
