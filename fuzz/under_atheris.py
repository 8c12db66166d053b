"""Runs a Python target under Atheris: ``python -m fuzz.under_atheris TARGET LIBFUZZER_ARGS``."""

import importlib
import sys

import atheris

if __name__ == "__main__":
    with atheris.instrument_imports(include=["tbfc"]):
        target = importlib.import_module(f"fuzz.{sys.argv.pop(1)}")
    atheris.Setup(sys.argv, target.check)
    atheris.Fuzz()
