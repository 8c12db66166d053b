"""Which links are beyond chance: from the shuffles' counts to the share of false discoveries."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbfc._api.arguments import check_seed
from tbfc._base.checks import check_whole
from tbfc._base.errors import InputError

#: Their seeds are held at once. So many take hours on any log.
_MOST_SHUFFLES = 1_000_000


class Tally(NamedTuple):
    """For each surprise from 0, how many links have at least that."""

    real: NDArray[np.int64]
    #: In all shuffles together.
    shuffled: NDArray[np.int64]
    shuffles: int

    @classmethod
    def of(cls, real: list[int], shuffled: list[int], shuffles: int) -> "Tally":
        """From how many have exactly each surprise. The last entries are 0."""
        counts = np.zeros((2, 1 + max(len(real), len(shuffled))), np.int64)
        counts[0, : len(real)], counts[1, : len(shuffled)] = real, shuffled
        at_least = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
        return cls(at_least[0], at_least[1], shuffles)

    def with_real(self, surprises: NDArray[np.int64]) -> "Tally":
        """For other findings than links, of which chance gives no more than it gives links."""
        counts = np.bincount(surprises, minlength=len(self.real))
        return self._replace(real=np.cumsum(counts[::-1])[::-1])

    def false_share(self, surprise: Any, found: NDArray[np.int64]) -> NDArray[np.float64]:
        """Of so many `found` with at least that `surprise`, the share that chance explains.

        One link is added to the shuffles', since that none of them reaches it is itself chance.
        """
        shares: NDArray[np.float64] = (self.shuffled[surprise] + 1) / (self.shuffles * found)
        return np.minimum(shares, 1.0)

    def q(self) -> NDArray[np.float64]:
        """For each surprise, the least share of false discoveries at which it is accepted.

        >>> Tally.of(real=[6, 0, 4], shuffled=[90, 0, 1], shuffles=10).q().tolist()
        [0.92, 0.05, 0.05, 0.05]
        """
        return np.minimum.accumulate(self.false_share(slice(None), np.maximum(self.real, 1)))

    def least_surprise(self, fdr: float) -> int:
        """That of a discovery. Nothing has it if there is none."""
        return int(np.count_nonzero(self.q() > fdr))


def check_shuffles(shuffles: object, *, least: int) -> int:
    count = check_whole("shuffles", shuffles, least=least)
    if count > _MOST_SHUFFLES:
        raise InputError(f"shuffles must be at most {_MOST_SHUFFLES:,}")
    return count


def seeds_of(seed: object, count: int, purpose: str) -> list[int]:
    """Seeds of 64 bits. Those for one purpose say nothing of those for another."""
    sequence = np.random.SeedSequence(check_seed(seed), spawn_key=tuple(purpose.encode()))
    seeds: list[int] = sequence.generate_state(count, np.uint64).tolist()
    return seeds
