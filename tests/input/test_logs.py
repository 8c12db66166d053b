"""Zeek's logs, W3C's, those of web servers, and Hive's text."""

import pytest

import tbfc
from support.graphs import edges_of
from support.text import piped, rows_in
from tbfc import InputError, InputWarning
from tbfc._base.progress import ignore
from tbfc._input.bytes import streams
from tbfc._input.options import Options
from tbfc._input.pieces.files import File
from tbfc._input.reader import read_files
from tbfc.distributed._pieces import cut_file

SIZES = pytest.mark.parametrize("size", [1, 10_000])


def zeek(*rows, fields="ts\tid.orig_h\tquery", unset="-"):
    top = (
        f"#separator \\x09\n#set_separator\t,\n#empty_field\t(empty)\n#unset_field\t{unset}\n"
        f"#path\tdns\n#open\t2024-03-19-13-00-00\n#fields\t{fields}\n#types\ttime\taddr\tstring\n"
    )
    return top + "".join(f"{row}\n" for row in rows) + "#close\t2024-03-19-16-00-00\n"


@SIZES
def test_zeek_logs_joined(size):
    text = zeek('1.5\t::1\t"a b', "2.5\t::1\t-") + zeek() + zeek("3.5\t::2\t(empty)", "4\t::2\t#x")
    rows = [("::1", '"a b', "1.5"), ("::1", None, "2.5"), ("::2", None, "3.5"), ("::2", "#x", "4")]
    assert piped(text, size) == rows
    assert piped(text.replace("\\x09", "\\x7c").replace("\t", "|"), size) == rows


def test_zeek_declares_what_is_missing_and_the_unit(write):
    path = write(zeek("1.5\ta\tb", "2.5\ta\tNONE", unset="NONE"))
    with pytest.warns(InputWarning, match="skipped 1 row with a missing value.*line 10"):
        assert [edge[1] for edge in edges_of(tbfc.read(path)).values()] == ["b"]
    assert read_files([str(path)], Options(), ignore).origin.time_unit == "s"
    assert piped(zeek()) == []


@SIZES
def test_columns_that_change_are_refused(size):
    text = zeek("1\ta\tb") + zeek("2\tb\ta", fields="ts\tquery\tid.orig_h")
    with pytest.raises(InputError, match="line 17: the columns change here"):
        piped(text, size, bad_rows="skip")


@SIZES
@pytest.mark.parametrize("separator", [" ", "\t"], ids=["IIS", "CloudFront"])
def test_w3c(separator, size):
    top = (
        "#Software: Microsoft Internet Information Services 10.0\r\n#Date: 2024-03-19 13:00:00\r\n"
        "#Fields: date time s-ip cs-uri-stem c-ip cs(User-Agent) time-taken\r\n"
    )
    row = "2024-03-19 13:16:40 10.0.0.1 /a ::1 Mozilla/5.0+(X11;+a;+1,2,3) 15\r\n"
    text = (top + row.replace(" ", separator)) * 2
    assert piped(text, size) == [("::1", "/a", "2024-03-19 13:16:40")] * 2


def test_a_remark_on_the_fields_is_no_header():
    assert piped("#Fields: who what when\nuser,item,time\n#a:,b,1\n") == [("#a:", "b", "1")]


TIME = "[19/Mar/2024:13:16:40 +0100]"
COMMON = f'192.0.2.1 - bo {TIME} "GET /a HTTP/1.1" 200 5'
COMBINED = f'{COMMON} "-" "Mozilla/5.0  (X11; 10; 1.0) \\"a, b, 3\\" {TIME} \\\\"'
REQUEST, ROW = "GET /a HTTP/1.1", ("192.0.2.1", "/a", TIME)


@SIZES
@pytest.mark.parametrize(
    "line",
    [
        COMMON,
        COMBINED,
        f"example.org:443 {COMBINED}",
        f'{COMBINED} "203.0.113.9, 203.0.113.8" 0.003',
        COMMON.replace("- bo", "example.org - bo"),
        COMMON.replace("] ", "] example.org "),
        f'owner bucket {TIME} 192.0.2.1 - 3E57 REST.GET.OBJECT a "GET /a HTTP/1.1" 200 - 5',
    ],
)
def test_access_logs_need_no_option(line, size):
    assert piped(f"{line}\n" * 2, size) == [ROW, ROW]


@SIZES
def test_odd_requests_and_lines(size):
    requests = ["-", "", "\\x16\\x03\\x01", 'GET /\\"a\\" b']
    lines = [COMBINED.replace(REQUEST, request) for request in requests]
    lines += [COMMON.replace("192.0.2.1", "2001:db8::1"), COMMON[:55], COMMON + COMBINED, COMBINED]
    assert piped("\n".join(lines), size, bad_rows="skip") == [
        *((ROW[0], request, TIME) for request in [None, "", "\\x16\\x03\\x01", '/"a" b']),
        ("2001:db8::1", *ROW[1:]),
        "line 6",
        "line 7",
        ROW,
    ]


def test_access_log_by_position_and_name(write, run):
    later = COMBINED.replace("13:16:40 +0100", "12:16:41 +0000")
    path = write(f"{COMBINED}\n{later}\n")
    first, second = edges_of(tbfc.read(path, upper=0, lower=5, time=3)).values()
    assert first[:2] == second[:2] == (ROW[0], REQUEST)
    assert (first[2][11:19], second[2][11:19]) == ("12:16:40", "12:16:41")
    assert piped(f"{COMBINED}\n", upper="user", lower="status") == [("bo", "200", TIME)]
    assert "upper is 'client', lower is 'request.path'" in run("count", path, "--delta", "1h").err


@pytest.mark.parametrize(
    "part", [zeek("1\ta\tb", "2\ta\t-"), f"{COMBINED}\n{COMMON}\n"], ids=["Zeek", "access log"]
)
def test_the_pieces_of_a_log_are_the_log(write, monkeypatch, part):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 1000)
    pieces = cut_file(File.of(str(write(part * 200))), Options(), 5000).pieces
    assert len(pieces) > 3
    assert rows_in(read() for read in pieces) == piped(part) * 200


def test_a_table_that_holds_log_lines_stays_a_table():
    for separator in "\t|":
        text = f"a,b,1,{COMMON}\n".replace(",", separator)
        assert piped(text, upper=0, lower=1, time=2) == [("a", "b", "1")]


def test_a_bracketed_datetime_among_spaces_is_one_time():
    time = "[2024-03-19 13:16:40,250]"
    assert piped(f"{time} ann tea\n" * 2) == [("ann", "tea", time)] * 2


@SIZES
def test_control_a(size):
    rows = [("a", "b", "1"), ('"a, b, 2', "c\x02d\x03e", "2"), ("a", None, "3")]
    text = "".join("\x01".join(value or "\\N" for value in row) + "\n" for row in rows)
    assert piped(text, size) == rows


DAY = "2024-03-19"
ITEM, DATE = ("item", "tea"), ("date", DAY)


@pytest.mark.parametrize(
    ("text", "partitions", "rows"),
    [
        ("user,time\nann,1\nbo,2\n", [ITEM], [("ann", "tea", "1"), ("bo", "tea", "2")]),
        (f"Al B\x01{DAY} 13:16\n", [ITEM], [("Al B", "tea", f"{DAY} 13:16")]),
        (f"Al B C,{DAY} 13:16\n", [ITEM], [("Al B C", "tea", f"{DAY} 13:16")]),
        ("1\t20\n2\t30\n", [ITEM], [("1", "tea", "20"), ("2", "tea", "30")]),
        ("user,item\nann,tea\n", [DATE], [("ann", "tea", DAY)]),
        ("ann\x01tea\nbo\x01jam\n", [DATE], [("ann", "tea", DAY), ("bo", "jam", DAY)]),
        ("ann,tea\nbo,tea\n", [DATE], [("ann", "tea", DAY), ("bo", "tea", DAY)]),
        ("user\nann\nAl B\n", [ITEM, DATE], [("ann", "tea", DAY), ("Al B", "tea", DAY)]),
        ("user,item,time\na|b,c,1\n", [DATE, ITEM], [("a|b", "c", "1")]),
    ],
)
def test_partitions_count_as_columns(text, partitions, rows):
    time = "date" if rows[0][2] == DAY else -1
    lower = "item" if ITEM in partitions else 1
    assert piped(text, partitions=tuple(partitions), upper=0, lower=lower, time=time) == rows


def test_without_times_a_first_row_is_not_taken_for_a_header():
    with pytest.raises(InputError, match="'ann tea' is a header or an edge"):
        piped("ann,tea\nbo,jam\n", partitions=(DATE,))


@pytest.mark.parametrize("text", ["user,time\nann,1\n", f"Al B\x01{DAY} 13:16\n" * 3])
def test_two_columns_alone_are_refused(write, text):
    with pytest.raises(InputError, match="no table with three or more columns"):
        tbfc.read(write(text))


@pytest.mark.parametrize(
    ("lower", "labels"),
    [(None, ["/a", "/a", "/a b", "\\x16"]), ("request.url", ["/a", "/a?x=1", "/a b", "\\x16"])],
)
def test_the_parts_of_a_request(write, lower, labels):
    requests = ["GET /a HTTP/1.1", "POST /a?x=1 HTTP/2.0", "GET /a b", "\\x16"]
    log = write("".join(COMMON.replace(REQUEST, one) + "\n" for one in requests))
    assert [edge.lower for edge in tbfc.read(log, lower=lower).edges(range(4))] == labels
