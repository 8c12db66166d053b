"""The extension numbers labels as Arrow does."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbfc._input.columns.labels import numbered
from tbfc.fast import _native


def check(column):
    ids, labels = numbered(column)
    expected = column.combine_chunks().dictionary_encode()
    assert (ids.tolist(), labels) == (expected.indices.to_pylist(), expected.dictionary)


@given(
    st.lists(st.lists(st.text("a\0\u00e9", max_size=3), min_size=2), min_size=1),
    st.sampled_from([pa.string(), pa.large_string()]),
)
def test_on_any_chunks(chunks, kind):
    check(pa.chunked_array([[], *(pa.array(chunk, kind)[1:] for chunk in chunks)], kind))


def test_as_the_table_grows():
    """So many that some share their 32 bits of hash."""
    check(pa.chunked_array([[f"user{n * n % 600_011}" for n in range(400_000)]]))


@pytest.mark.parametrize("offsets", [[0, 4], [2, 1], [-1, 1], [0]])
def test_wrong_buffers_are_refused(offsets):
    chunk = np.array(offsets), np.zeros(3, np.uint8), np.zeros(1, np.int32)
    with pytest.raises(ValueError, match="text"):
        _native.Numbering().add_texts(*chunk)
