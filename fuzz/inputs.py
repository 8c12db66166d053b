"""What the Python targets share: the layout of an input, and the outcomes that are allowed."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import tbfc


def split(data: bytes) -> tuple[dict[str, str], bytes]:
    """The options on the first line, written as ``sep=;&header=1``, and what follows it."""
    line, _, content = data.partition(b"\n")
    pairs = (pair.partition("=") for pair in as_text(line).split("&"))
    return {name: value for name, _, value in pairs}, content


def as_text(data: bytes) -> str:
    """Bytes that are not UTF-8 become lone surrogates, as they do on a command line."""
    return data.decode("utf-8", "surrogateescape")


@contextmanager
def result_or_refusal() -> Iterator[None]:
    """Lets `InputError` and `InputWarning` pass. Any other error or warning is a finding."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", tbfc.InputWarning)
        # Python's own, for the encoding unicode_escape.
        warnings.filterwarnings("ignore", ".*invalid (octal )?escape seq", DeprecationWarning)
        try:
            yield
        except tbfc.InputError as error:
            if not str(error).isprintable():
                raise AssertionError("the message is not one plain line") from error
