"""Tables from the data frames of pandas, Polars, Arrow and DuckDB, none of which is imported."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pyarrow as pa

from tbfc._base.errors import InputError, quote, reason
from tbfc._input.columns.arrow import is_clock
from tbfc._input.columns.choosing.choice import Choice
from tbfc._input.columns.choosing.choose import SAMPLE_ROWS, choose_columns, parts_named
from tbfc._input.columns.input_warnings import warn_of_mixed_types
from tbfc._input.columns.nesting import Path, paths_in, paths_in_type, unnest
from tbfc._input.columns.table import Column, ColumnNames, Origin, RowError, Table, locating
from tbfc._input.formats.memory import as_column
from tbfc._input.options import Options


def is_frame(value: object) -> bool:
    """Whether `value` is a data frame, and not a series or an array."""
    kind: type = type(value)
    return _is_frame_type(kind)


@lru_cache
def _is_frame_type(kind: type) -> bool:
    if not _lineage(kind).isdisjoint([("pandas", "DataFrame"), ("polars", "LazyFrame")]):
        return True
    # A series and a chunked array have the Arrow interface too.
    is_column = hasattr(kind, "dtype") or issubclass(kind, pa.ChunkedArray)
    return hasattr(kind, "__arrow_c_stream__") and not is_column


def table_of_frame(
    frame: Any,
    options: Options,
    known: ColumnNames | None = None,
    locate: Callable[[int], str] = "row {}".format,
) -> Table:
    """The three columns of a frame, or of a mapping from names to columns.

    If the frame has the `known` columns, and the options name no others, nothing is guessed.
    """
    try:
        names, columns, schema = _columns_of(frame)
        if (
            known
            and _has_all(known, names)
            and all(own in (None, name) for own, name in zip(options.columns, known, strict=True))
        ):
            options = options.after(known)
        choice = choose_in_frame(names, columns.__getitem__, options, schema)
        wanted = [as_column(str(names[at]), columns[at]) for at in choice.positions]
        if len({*map(len, wanted)}) > 1:
            sizes = ", ".join(f"{quote(names[at])} {len(columns[at]):,}" for at in choice.positions)
            raise InputError(f"the columns differ in length: {sizes}")
        with locating(locate):
            table = choice.table(wanted, locate, Origin(columns=choice.names, notes=choice.notes))
    except pa.ArrowException as error:
        if isinstance(error, MemoryError):
            raise
        raise InputError(f"cannot read the frame: {reason(error)}") from None
    warn_of_mixed_types("upper", table.upper)
    warn_of_mixed_types("lower", table.lower)
    return table


def _has_all(known: ColumnNames, names: Sequence[Any]) -> bool:
    time = known.time if isinstance(known.time, tuple) else [known.time]
    header = [*map(str, names)]
    return all(
        name in header or any(str(name).startswith(f"{own}.") for own in header)
        for name in (known.upper, known.lower, *time)
    )


def choose_in_frame(
    names: Sequence[Any], column: Callable[[int], Any], options: Options, schema: "pa.Schema | None"
) -> Choice:
    """`column` gives the values at a position, or the first of them. It is seldom asked."""
    for role, name in options.columns._asdict().items():
        if not isinstance(name, str | None):
            options = replace(options, **{role: _by_name(name, names)})
    header, places = tuple(map(str, names)), range(len(names))
    types = [None] * len(names) if schema is None else schema.types
    is_flat = not any(kind is not None and kind.num_fields for kind in types)
    if is_flat and all(type(name) is str and name in header for name in options.columns):
        choice = _choose_by_name(header, options)
    else:
        tops = [_sample(_top(column(at))) for at in places] if None in options.columns else []
        paths = [_paths(header[at], partial(column, at), types[at], options) for at in places]
        choice = choose_columns(header, len(names), [*zip(*tops, strict=False)], options, paths)
    if schema is not None:
        for at in choice.positions:
            _refuse_periods(schema.field(at))
    return choice


@lru_cache(maxsize=16)
def _choose_by_name(header: tuple[str, ...], options: Options) -> Choice:
    """No value has a say in this choice, so a stream's batches share it."""
    return choose_columns(header, len(header), [], options)


def _by_name(given: Any, names: Sequence[Any]) -> Any:
    """In a frame whose columns are named by integers or tuples, those are names."""
    alike = (name for name in names if isinstance(name, tuple) == isinstance(given, tuple))
    if isinstance(given, int | tuple) and any(given == name for name in alike):
        return str(given)
    return [_by_name(part, names) for part in given] if isinstance(given, list | tuple) else given


def _paths(name: str, column: Callable[[], Any], kind: Any, options: Options) -> list[Path]:
    """To the values in a column, by its type or its first rows, and to those that were named."""
    top: Any = None if kind is not None else as_column(name, _top(column()))
    paths = paths_in(top) if isinstance(top, list) else [*paths_in_type(getattr(top, "type", kind))]
    for given in parts_named(options, [name]):
        if not given.startswith(f"{name}."):
            continue
        path = tuple(given[len(name) + 1 :].split("."))
        if any(".".join([name, *other, ""]).startswith(f"{given}.") for other in paths):
            continue
        if given in options.found_before or _has_values(as_column(name, column()), path):
            paths.append(path)
    return paths


def _has_values(column: Column, path: Path) -> bool:
    """For a key that the first rows lack, or that is in a map."""
    try:
        (values,) = unnest([column], [(0, path)]).columns
    except RowError:
        return True  # Reading it will say what is wrong.
    if isinstance(values, list):
        return any(value is not None for value in values)
    return bool(values.null_count < len(values))


def _refuse_periods(field: "pa.Field") -> None:
    """In Arrow, the periods of pandas would pass for integers."""
    stored = (field.metadata or {}).get(b"ARROW:extension:name", b"").decode(errors="replace")
    if getattr(field.type, "extension_name", stored) == "pandas.period":
        raise InputError(
            f"the column {quote(field.name)} holds periods of pandas: "
            "convert them with .dt.to_timestamp() or .astype(str)"
        )


def _top(column: Any) -> Any:
    return getattr(column, "iloc", column)[:SAMPLE_ROWS]


def _is_a(value: object, package: str, name: str) -> bool:
    kind: type = type(value)
    return (package, name) in _lineage(kind)


@lru_cache
def _lineage(kind: type) -> frozenset[tuple[str, str]]:
    """The package and the name of a class, and of each of its bases."""
    return frozenset((base.__module__.partition(".")[0], base.__name__) for base in kind.__mro__)


def _sample(values: Any) -> list[Any]:
    column = as_column("a column", values)
    if isinstance(column, list):
        return column
    if is_clock(column):
        return list(column.to_numpy())
    try:
        return list(column.to_pylist())
    except (ValueError, OverflowError, NotImplementedError):
        return [object()] * len(column)


def _columns_of(frame: Any) -> tuple[Sequence[Any], Sequence[Any], "pa.Schema | None"]:
    """The names, the columns and, if they are Arrow's, the schema."""
    if _is_a(frame, "pandas", "DataFrame"):
        # Not through Arrow, which would refuse a column of mixed objects, even an unused one.
        series = [column for _, column in frame.items()]
        levels = [
            frame.index.get_level_values(at)
            for at, name in enumerate(frame.index.names)
            if (name is not None and name not in frame.columns)
        ]
        if not levels and frame.index.dtype.kind == "M":
            levels = [frame.index.rename("index")]
        names = [*frame.columns, *(level.name for level in levels)]
        return names, [*series, *(level.to_series() for level in levels)], None
    if _is_a(frame, "polars", "LazyFrame"):
        frame = frame.collect()
    if _is_a(frame, "polars", "DataFrame"):
        return frame.columns, frame.get_columns(), None
    if isinstance(frame, Mapping):
        return list(frame), [as_column(str(k), v) for k, v in frame.items()], None
    if not is_frame(frame):
        raise InputError(
            f"expected a pandas, Polars, Arrow or DuckDB frame, not {type(frame).__name__}"
        )
    table = frame
    if not isinstance(table, pa.Table):
        table = pa.RecordBatchReader.from_stream(frame).read_all()
    return table.column_names, table.columns, table.schema
