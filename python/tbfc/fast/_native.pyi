from collections.abc import Sequence
from typing import Literal, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["Listing", "count", "join_lines", "reach", "simd_levels"]

def reach(times: NDArray[np.int64], delta: int) -> NDArray[np.int32]: ...
def count(
    upper: NDArray[np.uint32],
    lower: NDArray[np.uint32],
    order: NDArray[np.int32],
    reach: NDArray[np.int32],
    algorithm: str,
    threads: int | None,
    *,
    kernel: Literal["all_pairs", "tree", "prefix"] | None = None,
    simd: str | None = None,
    min_width: Literal[32, 64, 128] = 32,
    tiny: bool = False,
) -> list[int]: ...
def simd_levels() -> list[str]: ...

@final
class Listing:
    def __new__(
        cls,
        upper: NDArray[np.uint32],
        lower: NDArray[np.uint32],
        order: NDArray[np.int32],
        reach: NDArray[np.int32],
        rows: NDArray[np.int32],
        algorithm: str,
        threads: int | None,
        types: Sequence[bool],
        vertices: tuple[int | None, int | None],
        batch_sizes: tuple[int, int],
        limit: int | None,
    ) -> Listing: ...
    def __iter__(self) -> Listing: ...
    def __next__(self) -> tuple[NDArray[np.int8], NDArray[np.int32]]: ...

def join_lines(
    fields: Sequence[tuple[bytes, NDArray[np.int64], NDArray[np.uint8], NDArray[np.int32]]],
    ending: bytes,
) -> NDArray[np.uint8]: ...
