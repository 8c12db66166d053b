"""Work on the next items of a sequence in other threads, while the caller takes the results."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_ahead(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int, ahead: int
) -> Iterator[Result]:
    """As `map`, with up to `ahead` items waiting for so many `threads`, which take them in order.

    This thread does the rest once Python has no thread to give: at the system's limit, or when the
    main thread has ended.
    """
    items, pool = iter(items), None
    waiting: deque[Any] = deque()
    refused: list[Item] = []
    try:
        for item in items:
            refused = [item]
            with suppress(RuntimeError):
                if pool is None:
                    from concurrent.futures import ThreadPoolExecutor  # It brings `logging`.

                    pool = ThreadPoolExecutor(threads)
                waiting.append(pool.submit(work, item))
                refused = []
            if refused:
                break
            if len(waiting) > ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        if pool is not None:
            pool.shutdown(cancel_futures=True)
    yield from map(work, refused)
    yield from map(work, items)
