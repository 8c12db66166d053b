"""Standard output as Windows gives it, by simulation: its closed pipe, and its code pages."""

import errno
import io
import os
import sys

import pytest

LOG = "кто,что,когда\n" + "".join(
    f"{who},茶{item},{1000 * item + lag}\n"
    for item in range(30)
    for lag, who in enumerate(["Аня", "Оля"])
)
COMMANDS = [
    "info",
    "info --json",
    "count --delta 1001",
    "estimate --delta 1001 --seed 1",
    "significance --delta 1001 --shuffles 3 --seed 1",
    "stream --delta 1001 --window 10",
    "list --delta 1001",
    "list --delta 1001 --format jsonl",
    "top --delta 1001",
    "top --delta 1001 --format csv",
    "links --lag 5 --seed 1",
    "groups --lag 5 --seed 1",
]


class Refusing(io.FileIO):
    is_refusing = True

    def write(self, data):
        if self.is_refusing:
            raise OSError(errno.EINVAL, "Invalid argument")
        return len(data)


class Terminal(io.BytesIO):
    def isatty(self):
        return True


@pytest.fixture
def run_refused(run, monkeypatch):
    """Run with an output on which writing is an invalid argument: a pipe, or else `file`."""

    def run_refused(*arguments, file=None):
        if file is None:
            reader, file = os.pipe()
            os.close(reader)
        raw = Refusing(file, "w")
        with io.TextIOWrapper(io.BufferedWriter(raw, 64)) as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            outcome = run(*arguments)
            raw.is_refusing = False
        return outcome

    return run_refused


@pytest.mark.parametrize("command", [*COMMANDS, "count -h", "list --delta 1001 --format parquet"])
def test_a_closed_pipe_is_quiet(run_refused, write, command):
    status, _, err = run_refused(*command.split(), write(LOG))
    assert (status, "error" in err) == (0, False)


@pytest.mark.parametrize("command", ["count --delta 1001", "stream --delta 1001 --window 30"])
def test_a_closed_pipe_still_gives_the_picture(run_refused, write, tmp_path, command):
    pytest.importorskip("matplotlib")
    picture = tmp_path / "picture.svg"
    assert run_refused(*command.split(), write(LOG), "--plot", picture).status == 0
    assert b"<svg" in picture.read_bytes()


def test_the_same_error_from_a_file_is_a_failure(run_refused, write, tmp_path):
    status, _, err = run_refused("info", write(LOG), file=tmp_path / "out.txt")
    assert (status, "Invalid argument" in err) == (1, True)


def test_the_same_error_from_elsewhere_is_a_failure(run_refused, write, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("tbfc.cli.options.common.read", fail)
    assert run_refused("info", write(LOG)).status == 1


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("command", COMMANDS)
def test_redirected_output_is_utf_8(run, write, monkeypatch, command, encoding):
    arguments = [*command.split(), write(LOG, "журнал.csv")]
    expected = run(*arguments).out
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    assert run(*arguments).status == 0
    assert stream.buffer.getvalue().decode() == expected != ""


def test_a_terminal_keeps_its_encoding_and_gets_escapes(run, write, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(Terminal(), "cp1251"))
    assert run("info", write(LOG.replace("что", "茶"))).status == 0
    shown = stream.buffer.getvalue().decode("cp1251")
    assert "column 'кто'" in shown
    assert r"column '\u8336'" in shown
