"""Runs a Python target under Atheris: ``python -m fuzz.under_atheris TARGET LIBFUZZER_ARGS``."""

import importlib
import shlex
import sys

import atheris

if __name__ == "__main__":
    name, *arguments = sys.argv[1:]
    with atheris.instrument_imports(include=["tbfc"]):
        target = importlib.import_module(f"fuzz.{name}")
    # To minimise a corpus, libFuzzer starts the program again, through a shell.
    program = shlex.join([sys.executable, "-m", "fuzz.under_atheris", name])
    atheris.Setup([program, *arguments], target.check)
    atheris.Fuzz()
