import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import tbfc
from tbfc.cli import main

settings.register_profile(
    "standard",
    deadline=None,
    max_examples=200,
    suppress_health_check=[HealthCheck.too_slow],
    print_blob=True,
)
settings.register_profile("long", settings.get_profile("standard"), max_examples=5000)
settings.load_profile("standard")

# A background job starts with SIGINT ignored, and the tests of Ctrl-C would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption(
        "--data",
        type=Path,
        metavar="FOLDER",
        help="also check the real graphs in FOLDER against its expected.json",
    )
    parser.addoption(
        "--screenshots", type=Path, metavar="FOLDER", help="save pictures of the reports there"
    )


@pytest.fixture(params=[tbfc.reference, tbfc.fast], ids=["reference", "fast"])
def back_end(request):
    return request.param


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a new file, and return its path."""

    def write(content, name="edges.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capfd):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capfd.readouterr())

    return run
