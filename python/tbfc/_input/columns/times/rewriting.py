"""Whole columns of text, written again so that Arrow can read them as times."""

import re

import pyarrow as pa

from tbfc._base.lazy import pc
from tbfc._input.columns.missing import MARKERS
from tbfc._input.columns.table import RowError
from tbfc._input.columns.times import spellings
from tbfc._input.columns.times.offsets import ZONE_AT_END
from tbfc._input.columns.times.spellings import Spelling

#: No usual spelling is longer, and the patterns need not be tried on a page of text.
_LONGEST_TEXT = 100


def with_nulls(column: "pa.ChunkedArray") -> "pa.ChunkedArray":
    """Trimmed, and null where the time is missing."""
    trimmed = pc.ascii_trim_whitespace(column)
    is_marker = pc.is_in(trimmed, pa.array(["", *MARKERS]))
    is_zero = pc.match_substring_regex(trimmed, spellings.ZERO_DATE)
    return pc.if_else(pc.or_(is_marker, is_zero), None, trimmed)


def in_usual_order(column: "pa.ChunkedArray") -> "pa.ChunkedArray":
    """As `spellings.in_usual_order`, for the changes that the first time needs."""
    for pattern, replacement in spellings.REARRANGEMENTS:
        if re.match(pattern, _first(column), re.ASCII):
            column = pc.replace_substring_regex(column, pattern, replacement)
    return column


def walls_and_zones(column: "pa.ChunkedArray") -> "tuple[pa.ChunkedArray, pa.Array] | None":
    """The times without the zones that follow them, and those zones as a dictionary."""
    zones = pc.struct_field(pc.extract_regex(column, ZONE_AT_END), 0)
    if zones.null_count == len(zones):
        return None
    walls = pc.replace_substring_regex(column, ZONE_AT_END, "")
    return walls, zones.fill_null("").dictionary_encode().combine_chunks()


def regional_as_iso(column: "pa.ChunkedArray", spelling: Spelling) -> "pa.ChunkedArray | None":
    """Datetimes have few distinct dates and times of day, which are written again one by one."""
    if not any(spellings.iso_datetime(_first(column), way) for way in (None, spellings.DAY_FIRST)):
        return None
    parts = pc.extract_regex(column, spellings.DATE_AND_CLOCK)
    if parts.null_count != column.null_count:
        return None
    dates, clocks = (pc.struct_field(parts, n).dictionary_encode().combine_chunks() for n in (0, 1))
    try:
        convention = spellings.settle(dates.dictionary.to_pylist(), spelling)
    except RowError:
        return None
    iso_dates = [spellings.iso_date(text, convention) for text in dates.dictionary.to_pylist()]
    iso_clocks = [spellings.iso_clock(text) for text in clocks.dictionary.to_pylist()]
    if None in iso_dates or None in iso_clocks:
        return None
    iso = pc.binary_join_element_wise(
        pa.array(iso_dates, pa.large_string()).take(dates.indices),
        pa.array(iso_clocks, pa.large_string()).take(clocks.indices),
        pa.scalar("", pa.large_string()),
    )
    return pa.chunked_array([iso])


def packed_as_iso(column: "pa.ChunkedArray", time_format: str) -> "pa.ChunkedArray | None":
    """For text or integers, if `time_format` is that of packed dates and all fit it."""
    if not (packing := spellings.PACKINGS.get(time_format)):
        return None
    text = with_nulls(column.cast(pa.large_string()))
    text = pc.if_else(pc.match_substring_regex(text, spellings.ZEROS), None, text)
    if not pc.all(pc.match_substring_regex(text, packing[0])).as_py():
        return None
    return pc.replace_substring_regex(text, *packing)


def _first(column: "pa.ChunkedArray") -> str:
    present = column.drop_null()
    return str(present[0].as_py())[:_LONGEST_TEXT] if len(present) else ""
