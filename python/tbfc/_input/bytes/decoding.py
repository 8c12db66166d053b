"""From the bytes of a text file to UTF-8."""

import codecs
import re
from collections.abc import Iterator

from tbfc._base.errors import printable, warn
from tbfc._input.bytes.streams import ByteStream

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
#: Wide text without a mark, which starts with a few Latin characters.
_UNMARKED = {
    "utf-16-le": re.compile(rb"([\t-\xff]\0){4}"),
    "utf-16-be": re.compile(rb"(\0[\t-\xff]){4}"),
}
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x1a]")
_SNIFFED_BYTES = 4096
#: Windows' Western code page, with its five unused bytes kept apart as Latin-1 keeps them.
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}


class Text(ByteStream):
    """A stream of UTF-8 or, where nothing names the encoding, perhaps of a legacy code page.

    Which code page cannot be known, but equal labels have equal bytes in each, so the counts do
    not depend on it. That fails only in a file that mixes encodings, which is refused.
    """

    def __init__(self, raw: ByteStream, encoding: str | None, separator: str | None = None) -> None:
        head, encoding = raw.peek(4), "utf-8" if raw.is_decoded else encoding
        mark = next((mark for mark in _BYTE_ORDER_MARKS if head.startswith(mark)), b"")
        unmarked = (name for name, start in _UNMARKED.items() if start.match(head))
        encoding = _BYTE_ORDER_MARKS.get(mark) or encoding or next(unmarked, None)
        if encoding is None or codecs.lookup(encoding).name in ("utf-8", "utf-8-sig"):
            super().__init__(raw.name, _without_mark(raw, mark), raw.path)
        else:
            super().__init__(raw.name, _transcoded(_without_mark(raw, mark), encoding, raw))
        self.is_live = raw.is_live
        #: Where the text starts in the file at `path`.
        self.mark_bytes = len(mark)
        self._may_be_legacy = encoding is None
        self.is_legacy = False

        start = self.peek(1)[:_SNIFFED_BYTES].replace((separator or " ").encode(), b" ")
        if b"\x01" in start:  # Hive separates fields with it, and their parts with the next two.
            start = re.sub(rb"[\x01-\x03]", b" ", start)
        if len(_CONTROL.findall(start)) > 1 + len(start) // 50:
            raise raw.error(
                "this is binary, and in no format that tbfc reads; if it is text, name its "
                "encoding (--encoding)"
            )

    def saw_utf8(self) -> None:
        """Record that a value beyond ASCII was valid UTF-8."""
        self._may_be_legacy = False

    def value(self, escaped: str, line: int | None = None) -> str:
        """A value that was decoded with ``surrogateescape``: as UTF-8, or else as cp1252."""
        if escaped.isascii():
            return escaped
        decoded = utf8_or_cp1252(escaped)
        if decoded == escaped and not self.is_legacy:
            self.saw_utf8()
        elif decoded == escaped or not self._may_be_legacy:
            raise self.error(
                "the text is not UTF-8, or only in part: name its encoding (--encoding), "
                "such as cp1252",
                line,
            )
        elif not self.is_legacy:
            self.is_legacy = True
            problem = (
                "the text is not UTF-8, and is read as cp1252; "
                "if labels look wrong, name its encoding (--encoding)"
            )
            warn(str(self.error(problem, line)))
        return decoded


def utf8_or_cp1252(escaped: str) -> str:
    """`escaped` itself if it was valid UTF-8, and otherwise its bytes as cp1252."""
    try:
        escaped.encode()
    except UnicodeError:
        return escaped.encode("utf-8", "surrogateescape").decode("latin-1").translate(_WESTERN)
    return escaped


def _without_mark(raw: ByteStream, mark: bytes) -> Iterator[bytes]:
    chunks = iter(raw)
    yield next(chunks, b"")[len(mark) :]
    yield from chunks


def _transcoded(chunks: Iterator[bytes], encoding: str, raw: ByteStream) -> Iterator[bytes]:
    first = next(chunks)
    if codecs.lookup(encoding).name in ("utf-16", "utf-32"):  # With no mark, as Windows writes it.
        encoding = codecs.lookup(encoding).name + ("-be" if first.startswith(b"\0") else "-le")
    decoder, line, chunk = codecs.getincrementaldecoder(encoding)(), 1, first
    try:
        while True:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.encode()
            if not (chunk := next(chunks, b"")):
                yield decoder.decode(b"", final=True).encode()
                return
    except UnicodeError as error:
        valid = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
        text = valid.decode(encoding, "replace")
        yield text.encode()
        problem = f"the text is not valid {printable(encoding)}: name another encoding (--encoding)"
        raise raw.error(problem, line + text.count("\n")) from None
