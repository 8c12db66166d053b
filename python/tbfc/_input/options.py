"""Every option for reading, checked once. Files, frames, pipes and clusters all take these."""

import copy
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from tbfc._base.checks import check_choice, check_flag
from tbfc._base.errors import InputError, quote
from tbfc._base.timeline import TIME_UNITS, TimeUnit
from tbfc._input.zones import zone_named

Ties: TypeAlias = Literal["strict", "row"]
Missing: TypeAlias = Literal["skip", "error"]
BadRows: TypeAlias = Literal["error", "skip"]
#: One column, or several that each hold a part of the time.
TimeColumns: TypeAlias = str | int | Sequence[str | int]

NAMED_FORMATS = ("day-first", "month-first", "decimal-comma", "decimal-point")

_SEPARATOR_NAMES = {"\\t": "\t", "tab": "\t", "space": " ", "\\s+": " "}
#: A surrogate is how a command line passes a byte that is not UTF-8.
_NO_SEPARATOR = re.compile('["\\r\\n\\0\\ud800-\\udfff]')
_MARK = re.compile(r"[!-/:-@[-`{-~]?")


class GivenColumns(NamedTuple):
    """The names, or the positions from 0, that the user gave."""

    upper: str | int | None = None
    lower: str | int | None = None
    time: TimeColumns | None = None


@dataclass(frozen=True)
class Options:
    """The keywords of `tbfc.read`, which are also flags. None leaves a thing to be detected."""

    # How values become edges.
    ties: Ties = "strict"
    dedupe: bool = False
    time_unit: TimeUnit | None = None
    missing: Missing = "skip"
    missing_labels: Collection[Any] = ()
    time_format: str | None = None
    time_zone: str | None = None
    bad_rows: BadRows = "error"
    split_lists: bool | None = None
    # Which columns of a file or a frame hold them.
    upper: str | int | None = None
    lower: str | int | None = None
    time: TimeColumns | None = None
    # How a file is written.
    sep: str | None = None
    quote: str | None = None
    escape: str | None = None
    header: bool | None = None
    encoding: str | None = None
    member: str | None = None
    sheet: str | None = None
    # No keywords: these are about the file or the batch at hand.
    #: The ``key=value`` folders in its path, which are columns too.
    partitions: tuple[tuple[str, str | None], ...] = ()
    #: The columns of those before it. If one is nested, this one may well lack it.
    found_before: tuple[Any, ...] = ()

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """The options among a public function's `arguments`, which are its ``locals()``."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    @property
    def columns(self) -> GivenColumns:
        return GivenColumns(self.upper, self.lower, self.time)

    def with_columns(self, names: tuple[Any, ...] | None) -> "Options":
        """With `names` for those of the three columns that the user did not give."""
        given = zip(GivenColumns._fields, self.columns, names or (), strict=False)
        options = copy.copy(self)  # Not `replace`, which would check all again for each batch.
        vars(options).update((role, name) for role, own, name in given if own is None)
        return options

    def after(self, names: tuple[Any, ...] | None) -> "Options":
        """For what follows a file or a batch in which the columns had these `names`."""
        options = self.with_columns(names)
        vars(options)["found_before"] = names or self.found_before
        return options

    def __post_init__(self) -> None:
        check_choice("tie rule", self.ties, get_args(Ties))
        check_choice("rule for missing values", self.missing, get_args(Missing))
        check_choice("rule for bad rows", self.bad_rows, get_args(BadRows))
        if self.time_unit is not None:
            check_choice("time unit", self.time_unit, TIME_UNITS)
        check_flag("dedupe", self.dedupe)
        labels = self.missing_labels
        is_many = isinstance(labels, Collection) and not isinstance(labels, str | bytes)
        object.__setattr__(self, "missing_labels", tuple(map(str, labels if is_many else [labels])))
        is_pattern = isinstance(self.time_format, str) and "%" in self.time_format
        if not (is_pattern or self.time_format in (None, *NAMED_FORMATS)):
            raise InputError(
                f"unknown time format {quote(self.time_format)}: write a pattern such as "
                f"'%d/%m/%Y %H:%M', or one of {', '.join(map(repr, NAMED_FORMATS))}"
            )
        if self.sep is not None:
            if not (isinstance(self.sep, str) and self.sep) or _NO_SEPARATOR.search(self.sep):
                raise InputError(f"sep must be text such as ';' or 'tab', not {quote(self.sep)}")
            object.__setattr__(self, "sep", _SEPARATOR_NAMES.get(self.sep, self.sep))
        if self.encoding is not None:
            try:
                b"\0\0\0\0".decode(self.encoding, "ignore")
            except (LookupError, TypeError, ValueError):
                raise InputError(f"unknown encoding {quote(self.encoding)}") from None
        for name in ("header", "split_lists"):
            if not ((flag := getattr(self, name)) is None or isinstance(flag, bool | np.bool_)):
                raise InputError(f"{name} must be True, False or None, not {quote(flag)}")
            object.__setattr__(self, name, None if flag is None else bool(flag))
        for name, mark in (("quote", self.quote), ("escape", self.escape)):
            if not (mark is None or (isinstance(mark, str) and _MARK.fullmatch(mark))):
                raise InputError(
                    f"{name} must be one punctuation mark, or '' for none, not {quote(mark)}"
                )
            if mark and mark in (self.sep or ""):
                raise InputError(f"{name} cannot be {quote(mark)}, which separates the fields")
        if self.time_zone is not None:
            zone_named(self.time_zone)
        for name, value in (("member", self.member), ("sheet", self.sheet)):
            if not (value is None or isinstance(value, str)):
                raise InputError(f"{name} must be a name, not {quote(value)}")
