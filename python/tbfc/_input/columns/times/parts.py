"""One time from its parts in several columns, such as a date and a time of day."""

from collections.abc import Sequence

from tbfc._input.columns.table import Column


def join_time(
    parts: Sequence[Column], names: Sequence[str | int], time_format: str | None
) -> Column:
    """Text that `encode_times` reads, and that is missing wherever a part is."""
    raise NotImplementedError
