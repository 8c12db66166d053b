"""The inputs that are kept: a file for each target, with one percent-encoded input on each line."""

import string
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote_from_bytes, unquote_to_bytes

_FOLDER = Path(__file__).parent / "corpus"
_PLAIN = string.punctuation.replace("%", "")


def load(target: str) -> list[bytes]:
    return [unquote_to_bytes(line) for line in (_FOLDER / f"{target}.txt").read_text().splitlines()]


def save(target: str, inputs: Iterable[bytes]) -> None:
    lines = sorted({quote_from_bytes(data, _PLAIN) for data in inputs if data})
    (_FOLDER / f"{target}.txt").write_text("".join(f"{line}\n" for line in lines))
