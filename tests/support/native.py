"""Ways to force each path through the extension, which no public option reaches."""

from functools import partial
from itertools import product

import tbfc
from support import ALGORITHMS
from tbfc.fast import _native
from tbfc.fast._arguments import Switches
from tbfc.fast._backend import NativeBackend

KERNELS = ["all_pairs", "hit_pairs", "snapshots", "tree", "prefix", "split"]

#: Each kernel in each width and at each SIMD level, whole on one thread or in pieces on three.
PATHS = [
    *(Switches(*path) for path in product([None, *KERNELS], [None], [32, 64, 128], [False, True])),
    *(Switches(k, simd) for k, simd in product(KERNELS, _native.simd_levels()[1:])),
]


class EagerStream(tbfc.fast.Stream):
    """Uses all its threads on the smallest batch."""

    _backend = NativeBackend(Switches(tiny=True))


def with_backend(function, backend):
    """A public function, on another back end."""
    return partial(function.__wrapped__, backend)


def with_switches(function, switches):
    return with_backend(function, NativeBackend(switches))


def forced(path, call, *arguments, **options):
    return with_switches(call, path)(*arguments, threads=3 if path.tiny else 1, **options)


def with_count(function, count):
    """The same, where `count(edges, arguments)` does the counting."""
    backend = NativeBackend()
    backend.count = count
    return with_backend(function, backend)


def count_forced(graph, delta, algorithm="sweep", threads=1, **switches):
    count = with_switches(tbfc.count, Switches(**switches))
    return count(graph, delta, algorithm=algorithm, threads=threads)


def native_counts(graph, delta):
    """The counts from every path through the extension, by the path's name."""
    counts = {}
    for algorithm, threads in product(ALGORITHMS, [1, 2, 5]):
        counts[algorithm, threads] = count_forced(graph, delta, algorithm, threads, tiny=True)
    for kernel, width in product(KERNELS, [32, 64]):
        switches = {"kernel": kernel, "min_width": width, "tiny": True}
        counts["in pieces", kernel, width] = count_forced(graph, delta, threads=5, **switches)
    for path in product([None, *KERNELS], _native.simd_levels(), [32, 64, 128], [False, True]):
        switches = dict(zip(["kernel", "simd", "min_width", "tiny"], path, strict=True))
        counts[path] = count_forced(graph, delta, **switches)
    return counts


def all_counts(graph, delta):
    """The same, and from every algorithm of both back ends as users call them."""
    counts = native_counts(graph, delta)
    for back_end, algorithm in product([tbfc.reference, tbfc.fast], ["auto", *ALGORITHMS]):
        counts[back_end.__name__, algorithm] = back_end.count(graph, delta, algorithm=algorithm)
    return counts


def disagreeing(counts, expected):
    return {path: found for path, found in counts.items() if found != expected}
