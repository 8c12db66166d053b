"""Which values stand for "no value"."""

from decimal import Decimal

import numpy as np

#: How programs write a missing value. Such a time is missing. Such a label may be a real one
#: (NA is Namibia), so it stays, with a warning.
MARKERS = (
    *("NA", "N/A", "n/a", "NaN", "nan", "NaT", "NULL", "null", "None", "<NA>", "\\N", "-"),
    *("(null)", "(NULL)", "<null>", "[NULL]", "<nil>", "undefined"),
    # The errors of spreadsheets.
    *("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
    *("#ERROR!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA"),
)
#: Labels that get that warning: those, and what sites show in place of a name.
PLACEHOLDERS = (
    *MARKERS,
    *("[deleted]", "[removed]", "[redacted]", "[REDACTED]", "[unknown]", "<deleted>", "(deleted)"),
    *("<unknown>", "(unknown)", "(none)", "(blank)", "(empty)", "(not set)", "[object Object]"),
    *("Null", "NONE", "--"),
)


def is_missing(value: object) -> bool:
    """Whether `value` is None, NaN, NaT, pandas' NA, or blank text."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, int):  # As common as text, and the tests below are slow.
        return False
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")
