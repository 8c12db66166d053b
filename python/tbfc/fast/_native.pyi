from typing import Literal

import numpy as np
from numpy.typing import NDArray

__all__ = ["count", "reach", "simd_levels"]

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
