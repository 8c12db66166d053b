from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from tbfc._api.backend import EdgeColumns, LinkSearch
from tbfc._base.progress import Report
from tbfc._base.timeline import Ticks
from tbfc.fast._arguments import GraphColumns, Switches

__all__ = [
    "Engine",
    "Listing",
    "Numbering",
    "Sampler",
    "TextTable",
    "best_links",
    "by_edge",
    "by_pair",
    "by_vertex",
    "count",
    "count_lines",
    "count_times",
    "delimited_fields",
    "evidence",
    "join_lines",
    "json_fields",
    "keep_distinct",
    "numbers_of_digits",
    "reach",
    "simd_levels",
    "tally_links",
]

def reach(times: NDArray[np.int64], delta: int, threads: int | None) -> NDArray[np.int32]: ...
def count(
    graph: GraphColumns,
    algorithm: str,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
    part: tuple[int, int] | None = None,
) -> list[int]: ...
def count_times(
    edges: tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.int32]],
    times: NDArray[np.int64],
    delta: int,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> list[int]: ...
def by_vertex(
    graph: GraphColumns,
    is_lower: bool,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> tuple[NDArray[np.uint32], list[NDArray[np.uint64]]]: ...
def by_pair(
    graph: GraphColumns,
    is_lower: bool,
    types: Sequence[bool] | None,
    top: int | None,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> tuple[
    NDArray[np.uint32], NDArray[np.uint32], list[NDArray[np.uint64]], NDArray[np.float64]
]: ...
def by_edge(
    graph: GraphColumns,
    role: str,
    places: NDArray[np.int32] | None,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> list[NDArray[np.uint64]]: ...
def best_links(
    graph: GraphColumns,
    ticks: Ticks,
    search: LinkSearch,
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> tuple[list[NDArray[np.uint32]], list[NDArray[np.float64]]]: ...
def tally_links(
    graph: GraphColumns,
    min_items: int,
    bounds: Sequence[int],
    seeds: Sequence[int],
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> list[list[int]]: ...
def evidence(
    graph: GraphColumns,
    groups: NDArray[np.int32],
    threads: int | None,
    report: Report | None,
    switches: Switches | None,
) -> NDArray[np.uint32]: ...
def simd_levels() -> list[str]: ...

@final
class Listing:
    def __new__(
        cls,
        graph: GraphColumns,
        algorithm: str,
        rows: NDArray[np.int32],
        types: Sequence[bool],
        vertices: tuple[int | None, int | None],
        batch_sizes: tuple[int, int],
        limit: int | None,
        threads: int | None,
        tracks_progress: bool,
        switches: Switches | None,
    ) -> Listing: ...
    def take(self, report: Report | None) -> tuple[NDArray[np.int8], NDArray[np.int32]] | None: ...
    def close(self) -> None: ...

@final
class Engine:
    def __new__(
        cls, ties_by_row: bool, algorithm: str, threads: int | None, switches: Switches | None
    ) -> Engine: ...
    def with_edges(self, delta: int, columns: EdgeColumns, counts: Sequence[int]) -> Engine: ...
    def __len__(self) -> int: ...
    def counts(self) -> list[int]: ...
    def columns(self) -> tuple[list[int], list[int], list[int]]: ...
    def vertex_count(self) -> int: ...
    def time_at(self, position: int) -> int: ...
    def count_before(self, time: int) -> int: ...
    def positions_of(self, layer: int, vertex: int) -> list[int]: ...
    def find(self, columns: EdgeColumns) -> list[int | None]: ...
    def remove(self, positions: list[int]) -> None: ...
    def slide(self, expired: int, columns: EdgeColumns, report: Report | None = None) -> None: ...

@final
class Sampler:
    def __new__(
        cls,
        graph: GraphColumns,
        threads: int | None,
        report: Report | None,
        switches: Switches | None,
    ) -> Sampler: ...
    def weight(self) -> float: ...
    def hits(self) -> int: ...
    def draw(self, seed: int, draws: int) -> list[list[int]]: ...

@final
class TextTable:
    def __new__(cls, offsets: NDArray[np.int64], data: NDArray[np.uint8]) -> TextTable: ...

def json_fields(
    blocks: Sequence[bytes], wanted: dict[str, Any]
) -> tuple[NDArray[np.int64], tuple[Any, ...]] | None: ...
def count_lines(data: bytes) -> int: ...
def delimited_fields(
    data: bytes, delimiter: int, width: int, wanted: Sequence[tuple[int, bool]]
) -> list[NDArray[np.int64] | tuple[NDArray[np.int32], NDArray[np.uint8]]] | None: ...
def numbers_of_digits(
    offsets: NDArray[np.int64], data: NDArray[np.uint8], numbers: NDArray[np.int64]
) -> bool: ...
def keep_distinct(ticks: NDArray[np.int64], orders: NDArray[np.int32]) -> int: ...

@final
class Numbering:
    def __new__(cls) -> Numbering: ...
    def add_texts(
        self, offsets: NDArray[np.int64], data: NDArray[np.uint8], ids: NDArray[np.int32]
    ) -> None: ...
    def add_integers(self, values: NDArray[np.int64], ids: NDArray[np.int32]) -> None: ...
    def take_texts(self) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
    def take_integers(self) -> NDArray[np.int64]: ...

def join_lines(
    fields: Sequence[tuple[str, TextTable, NDArray[np.int32]]], ending: str
) -> NDArray[np.uint8]: ...
