import csv

import pytest

from support.links import background, ring

#: Labels that would be markup, a formula or a command wherever they were not kept as text.
ODD = [
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror='window.ran = 1'>",
    '=HYPERLINK("a","b")',
    'a,b "c" & {{ 7 * 7 }} <!--',
    "line\nbreak",
    "bell\x07\x1b[31m",
    "bell\\x07\\x1b[31m",
    "\u202e日本語",
]


@pytest.fixture
def write_log(tmp_path):
    def write_log(edges, name="log.csv"):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            rows = [(u, v, 1_700_000_000 + t) for u, v, t in edges]
            csv.writer(file).writerows([("user", "item", "time"), *rows])
        return tmp_path / name

    return write_log


@pytest.fixture
def odd_labels():
    return ODD


@pytest.fixture
def odd_log(write_log):
    """One ring, whose accounts and items have those labels."""
    edges = [(u, ODD[int(v[6:])], t) for u, v, t in ring(ODD, 1, items=len(ODD))]
    return write_log(background(1) + edges, "<b>{{ log }}.csv")
