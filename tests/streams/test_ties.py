"""A stream warns of ties as a graph does, once."""

import pytest

from tbfc import InputWarning

TIED = [(n % 7, n, n // 50) for n in range(2000)]


@pytest.mark.parametrize("size", [1, 30, 2000])
def test_one_warning_whatever_the_batches(back_end, size):
    stream = back_end.Stream(0)
    with pytest.warns(InputWarning, match="of the rows have the time of an earlier row") as said:
        list(
            map(
                stream.insert,
                (TIED[at : at + size] for at in range(0, min(5 * size + 200, 2000), size)),
            )
        )
    assert len(said) == 1


@pytest.mark.parametrize(
    ("edges", "ties"),
    [
        (TIED, "row"),
        ([(n % 7, n, n / 4) for n in range(300)], "strict"),
        (TIED[:1] * 300, "strict"),
    ],
    ids=["by row", "no ties", "only repeats"],
)
def test_no_warning(back_end, edges, ties):
    stream = back_end.Stream(0, ties=ties)
    stream.insert(edges[:1])
    stream.insert(edges[1:300])
    assert len(stream) == 300


def test_a_warning_that_raises_changes_nothing(back_end):
    stream = back_end.Stream(0)
    with pytest.raises(InputWarning):
        stream.insert(TIED)
    assert len(stream) == 0
