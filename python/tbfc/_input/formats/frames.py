"""Tables from the data frames of pandas, Polars, Arrow and DuckDB, none of which is imported."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from tbfc._base.errors import InputError, quote, reason
from tbfc._input.columns.arrow import is_clock
from tbfc._input.columns.choosing.choice import SAMPLE_ROWS, Choice, choose_columns
from tbfc._input.columns.input_warnings import warn_of_mixed_types
from tbfc._input.columns.table import ColumnNames, Origin, Table
from tbfc._input.formats.memory import as_column, table_of_arrays
from tbfc._input.options import Options


def is_frame(value: object) -> bool:
    """Whether `value` is a data frame, and not a series or an array."""
    if _is_a(value, "pandas", "DataFrame") or _is_a(value, "polars", "LazyFrame"):
        return True
    kind = type(value)
    # A series and a chunked array have the Arrow interface too.
    is_column = hasattr(kind, "dtype") or isinstance(value, pa.ChunkedArray)
    return hasattr(kind, "__arrow_c_stream__") and not is_column


def table_of_frame(frame: Any, options: Options, known: ColumnNames | None = None) -> Table:
    """The three columns of a frame, or of a mapping from names to columns.

    If the frame has the `known` columns, and the options name no others, nothing is guessed.
    """
    try:
        names, columns, schema = _columns_of(frame)
        if (
            known
            and {*known} <= {*map(str, names)}
            and all(own in (None, name) for own, name in zip(options.columns, known, strict=True))
        ):
            options = options.with_columns(known)
        choice = choose_in_frame(names, lambda at: _top(columns[at]), options, schema)
        table = table_of_arrays(*(columns[at] for at in choice.positions))
    except pa.ArrowException as error:
        if isinstance(error, MemoryError):
            raise
        raise InputError(f"cannot read the frame: {reason(error)}") from None
    warn_of_mixed_types("upper", table.upper)
    warn_of_mixed_types("lower", table.lower)
    return replace(table, origin=Origin(columns=choice.names, notes=choice.notes))


def choose_in_frame(
    names: Sequence[Any], top: Callable[[int], Any], options: Options, schema: "pa.Schema | None"
) -> Choice:
    """`top` gives the first values of the column at a position, and is asked only for a guess."""
    # In a frame whose columns are named by integers, an integer is a name.
    for role, name in options.columns._asdict().items():
        if isinstance(name, int | tuple) and any(name == other for other in names):
            options = replace(options, **{role: str(name)})  # type: ignore[arg-type]
    tops = [_sample(top(at)) for at in range(len(names))] if None in options.columns else []
    choice = choose_columns([*map(str, names)], len(names), [*zip(*tops, strict=False)], options)
    if schema is not None:
        for at in choice.positions:
            _refuse_periods(schema.field(at))
    return choice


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
    return any(
        (kind.__module__.partition(".")[0], kind.__name__) == (package, name)
        for kind in type(value).__mro__
    )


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
        series = [frame.iloc[:, at] for at in range(frame.shape[1])]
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
    table = pa.RecordBatchReader.from_stream(frame).read_all()
    return table.column_names, table.columns, table.schema
