"""Where the records are in JSON, perhaps in pages, and which of their fields are wanted."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from tbfc._base.errors import InputError, quote
from tbfc._input.columns.choosing.choice import Choice
from tbfc._input.columns.choosing.choose import (
    SAMPLE_ROWS,
    ColumnsError,
    choose_columns,
    parts_named,
)
from tbfc._input.columns.column_names import is_time_name, is_who
from tbfc._input.columns.nesting import Path, paths_in
from tbfc._input.formats.text.json_values import Wanted
from tbfc._input.options import Options

#: Services put their records as deep as ``data.search.edges``.
_PAGE_DEPTH = 4
#: So many lists of objects are tried, the shallowest first.
_MOST_PAGES = 20
_PAGE_KEYS = ("data", "results", "records", "rows", "items", "feed", "posts", "value")


class Records(NamedTuple):
    """What to take from each record."""

    choice: Choice
    #: In the order of the `Choice.positions`. The keys of arrays are integers.
    wanted: Wanted
    #: The keys that lead to the records, if they come in pages such as ``{"data": [...]}``.
    page: Path = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (f"the records are in {quote('.'.join(self.page))}",) if self.page else ()

    def with_pages_as_records(self) -> "Records":
        """The same values, as fields in a list in each page."""
        if not self.page:
            return self
        keys = dict(zip(self.choice.positions, self.wanted, strict=True))
        fields = tuple(
            field
            if field.position is None
            else field._replace(
                position=0, path=(*self.page[1:], keys[field.position], *field.path)
            )
            for field in self.choice.fields
        )
        return Records(self.choice._replace(fields=fields), _under(self.page, self.wanted))


def _under(keys: Sequence[str], value: Any) -> Any:
    for key in reversed(keys):
        value = {key: value}
    return value


def is_table(value: Any) -> bool:
    """Whether `value` is an array of records that could each hold an edge."""
    return isinstance(value, list) and any(
        len(record) >= 3 or (isinstance(record, dict) and len(paths_in([record])) >= 3)
        for record in value[:SAMPLE_ROWS]
        if isinstance(record, dict | list)
    )


def pages_in(value: Any, above: Path = ()) -> Iterator[Path]:
    for key, inner in value.items() if isinstance(value, dict) else ():
        if is_table(inner):
            yield (*above, key)
        elif len(above) + 1 < _PAGE_DEPTH:
            yield from pages_in(inner, (*above, key))


def is_empty_page(value: Any) -> bool:
    """As the last that a service sends may be."""
    return (
        isinstance(value, dict)
        and (any(value.get(key) == [] for key in _PAGE_KEYS) or value.keys() == {"meta"})
        and not (any(pages_in(value)) or _is_record(value))
    )


def _is_record(keys: Iterable[str]) -> bool:
    return any(is_time_name(key) or is_who(key) for key in keys)


def records_in(values: Iterable[Any], page: Path) -> Iterator[Any]:
    """A value that is no such page stands for one record with nothing in it."""
    for value in values:
        for key in page:
            value = value.get(key, {}) if isinstance(value, dict) else {}
        yield from value if page and isinstance(value, list) else [value]


def choose_records(
    sample: Sequence[Any],
    options: Options,
    *,
    is_whole: bool = False,
    most: int | None = 10 * SAMPLE_ROWS,
) -> Records:
    """The values in `sample` are records, or pages of them, of which `most` are looked at.

    One that `is_whole` is a document.
    """
    keys = {key for value in sample if isinstance(value, dict) for key in value}
    # Plain values of the records themselves come first. Those around a document's table do not.
    if not is_whole or len(parts_named(options, [])) >= len(options.columns):
        with suppress(InputError):
            own = _choose(sample, options)
            is_record = not is_whole and _is_record(keys)  # It would be the first try below.
            if is_record or not any(field.path for field in own.choice.fields):
                return own
    pages = sorted(dict.fromkeys(page for value in sample for page in pages_in(value)), key=len)
    del pages[_MOST_PAGES:]
    if not is_whole:  # On a line, rows that are arrays would pass for lists in lists.
        pages = [p for p in pages if not any(type(r) is list for r in records_in(sample, p))]
    # Beside a time or an account, a list is a part of the record, unless it has what was named.
    tries = [[page for page in pages if len(page) == depth + 1] for depth in range(_PAGE_DEPTH)]
    if is_whole or not _is_record(keys):
        tries.append([()])
    else:
        tries = [[()], *(tries if any(isinstance(name, str) for name in options.columns) else [])]
    errors: list[tuple[Path, InputError]] = []
    for may_lack, alike in itertools.product(dict.fromkeys([(), options.found_before]), tries):
        found = []
        # Where a page leaves doubt, one that lies deeper is no answer.
        is_in_doubt = any(page and not getattr(error, "unknown", None) for page, error in errors)
        for page in () if is_in_doubt and alike != [()] else alike:
            records = [*records_in(sample, page)]
            if most:  # The last may have been added for a field that is rare.
                del records[most // 2 : -most // 2]
            try:
                found.append(_choose_lacking(records, options, may_lack)._replace(page=page))
            except InputError as error:
                errors.append((page, error))
        if len(found) > 1:
            first, second = (quote(".".join(records.page)) for records in found[:2])
            raise InputError(
                f"both {first} and {second} hold records: name the columns in full, as in "
                + quote(".".join([*found[0].page, str(found[0].choice.names.upper)]))
            )
        if found:
            return found[0]

    # The try that found the most names says what is wrong. Of equals, the top lists all names.
    def progress(tried: tuple[Path, InputError]) -> tuple[int, bool]:
        page, unknown = tried[0], getattr(tried[1], "unknown", None)
        is_role = unknown is not None and unknown in options.columns
        return options.columns.index(unknown) if is_role else 3, unknown is not None and not page

    raise max(errors, key=progress)[1]


def _choose_lacking(sample: list[Any], options: Options, may_lack: Sequence[Any]) -> Records:
    """Up to two nested fields that `may_lack` may be absent from all the records."""
    for _ in range(2):
        try:
            return _choose(sample, options)
        except ColumnsError as error:
            if error.unknown not in may_lack or "." not in (name := str(error.unknown)):
                raise
        sample.append(_under(name.split("."), None))
    return _choose(sample, options)


def _choose(sample: Sequence[Any], options: Options) -> Records:
    """Choose among the keys of objects, or the positions of arrays."""
    names: list[str] | None = None
    keys: Sequence[str | int]
    objects = [record for record in sample if isinstance(record, dict)]
    if isinstance(sample[0], dict) or 2 * len(objects) > len(sample):
        keys = names = list(dict.fromkeys(key for record in objects for key in record))
        rows = [[record.get(name) for name in names] for record in objects[:SAMPLE_ROWS]]
        paths = [paths_in(record.get(name) for record in objects) for name in names]
    else:
        keys = range(len(sample[0]) if isinstance(sample[0], list) else 1)
        rows = [record for record in sample if type(record) is list and len(record) == len(keys)]
        paths = [paths_in(column) for column in zip(*rows, strict=True)]
    choice = choose_columns(names, len(keys), rows, options, paths)
    wanted: Wanted = {keys[position]: {} for position in choice.positions}
    paths_wanted = [(keys[f.position], *f.path) for f in choice.fields if f.position is not None]
    for path in paths_wanted:
        if any(other != path == other[: len(path)] for other in paths_wanted):
            raise InputError("upper, lower and time must be three columns, none inside another")
        inner = wanted
        for key in path:
            inner = inner.setdefault(key, {})
    return Records(choice, wanted)
