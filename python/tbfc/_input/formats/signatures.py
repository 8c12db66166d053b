"""What binary formats start with. Apart from their readers, which are imported only when needed."""

PARQUET = b"PAR1\x15"
ARROW_FILE, ARROW_STREAM = b"ARROW1\0\0", b"\xff\xff\xff\xff"
ZIP, EMPTY_ZIP = b"PK\x03\x04", b"PK\x05\x06"


def is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]
