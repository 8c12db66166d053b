"""Other quotes and escapes than the usual, and rows that cannot be read."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tbfc
from support.graphs import edges_of
from support.text import piped, rows_in
from tbfc import InputError, InputWarning
from tbfc._base import limits
from tbfc._input.bytes import streams
from tbfc._input.formats.text import delimited, records
from tbfc._input.options import Options
from tbfc._input.pieces.files import File
from tbfc.distributed._pieces import cut_file

HEADER = "user,item,time\n"
LABELS = st.text(",\t\"'|\\\n aNé", max_size=5).map("x{}".format) | st.sampled_from("\"'|\\")


@settings(max_examples=120)
@given(
    st.lists(st.tuples(LABELS, LABELS), min_size=1, max_size=6),
    st.sampled_from(",;\t\x01"),
    st.sampled_from([('"', ""), ("|", ""), ("'", "\\"), ('"', "\\"), ("", "\\")]),
    st.sampled_from(["\n", "\r\n"]),
    st.integers(1, 40),
)
def test_both_parsers_read_what_csv_writes(labels, sep, marks, end, size):
    quote, escape = marks
    rows = [(upper, lower, str(n)) for n, (upper, lower) in enumerate(labels)]
    file = io.StringIO()
    csv.writer(
        file,
        delimiter=sep,
        quotechar=quote or None,
        escapechar=escape or None,
        doublequote=not escape,
        quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
        lineterminator=end,
    ).writerows([("user", "item", "time"), *rows])
    # Among tabs, lines that each have the tabs of a whole row are rows.
    if sep == "\t" and any("\n" in a + b and "\t" in a + b for a, b in labels):
        return
    text, options = file.getvalue(), {"sep": sep, "quote": quote, "escape": escape}
    assert piped(text, **options) == piped(text, size, **options) == rows
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "parse_block", lambda *_: None)
        assert piped(text, **options) == rows
        patch.setattr(delimited, "parse_chosen", lambda *_: None)
        assert piped(text, **options) == rows


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    ("text", "options", "row"),
    [
        ("a\\\tb\t\\N\t1\n", {"escape": "\\"}, ("a\tb", "\\N", "1")),
        ("a\\\nb\tc\\td\t1\n", {"escape": "\\"}, ("a\nb", "c\\td", "1")),
        ('"a"b,"c,1\n', {"quote": ""}, ('"a"b', '"c', "1")),
        ('"a""b",c,1\n', {"escape": '"'}, ('a"b', "c", "1")),
        ("'a  b'   c\\ d 1\n", {"quote": "'", "escape": "\\"}, ("a  b", "c d", "1")),
        ('"a b 2024-03-19 13:16\n', {"quote": ""}, ('"a', "b", "2024-03-19 13:16")),
        ("|a::b|::c\\::d::1\n", {"quote": "|", "escape": "\\"}, ("a::b", "c::d", "1")),
        ("a, 'b, c', 1\n", {"quote": "'", "sep": ","}, ("a", "b, c", "1")),
    ],
)
def test_marks(text, options, row, size):
    assert piped(text * 2, size, **options) == [row, row]


@pytest.mark.parametrize("options", [{"sep": "|", "quote": "|"}, {"quote": "|"}, {"escape": "|"}])
def test_a_mark_cannot_be_the_separator(write, options):
    with pytest.raises(InputError, match=r"cannot be '\|', which separates"):
        tbfc.read(write("user|item|time\na|b|1\n"), **options)


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        ("a,|b, c|,1\n", "quote (--quote '|')"),
        ("a,'b, c',1\n", 'quote (--quote "\'")'),
        ("a,|b\nc|,1\n", "quote (--quote '|')"),
        ("a,b\\,c,1\n", "escape (--escape '\\')"),
        ("a,b\\\nc,1\n", "escape (--escape '\\')"),
        ('a,"5\\", red",1\n', "escape (--escape '\\')"),
        ('a,"12\\"",1\nb,"c",2\n', "escape (--escape '\\')"),
        ("a,'it\\'s, b',1\n", "quote (--quote \"'\") and escape (--escape '\\')"),
        ("a,O'Brien,b,1\n", "bad_rows (--bad-rows skip)"),
        ('a,"b,1\n', "bad_rows (--bad-rows skip)"),
    ],
)
def test_an_error_names_one_remedy(write, rows, flags):
    with pytest.raises(InputError, match="line 3") as error:
        tbfc.read(write(HEADER + "x,y,0\n" + rows))
    assert str(error.value).endswith(f", give {flags}")
    assert str(error.value).count("give") == 1


def test_an_error_about_the_columns_names_the_quote(write):
    with pytest.raises(InputError, match=r"unknown column 'user'.*--quote '\|'"):
        tbfc.read(write("|user|,|item|,|time|\n|a|,|b|,|1|\n"), upper="user")


@pytest.mark.parametrize(
    ("text", "name", "mark", "usual"),
    [
        (HEADER + "a,b,1\n|a|,b,2\n", "quote", "|", '"'),
        (HEADER + "1,|a,b|,1\n2,|a,c|,2\n", "quote", "|", '"'),
        ("'Doe, J',b,1\n'Doe, K',b,2\n", "quote", "'", '"'),
        (HEADER + 'a,"\\"b\\" c",1\n', "escape", "\\", ""),
    ],
)
def test_other_marks_that_happen_to_fit_get_a_warning(write, text, name, mark, usual):
    columns = {"upper": 0, "lower": 1, "time": -1}
    with pytest.warns(InputWarning, match=f"in two ways.*--{name}"):
        tbfc.read(write(text), **columns)
    for settled in (mark, usual):
        assert piped(text, **columns, **{name: settled})
        tbfc.read(write(text), **columns, **{name: settled})


@pytest.mark.parametrize("label", ["'Allo 'Allo!", "O'Brien", "a|b", '"C:\\dir\\"', "\"a,'b',c\""])
def test_marks_within_a_label_get_no_warning(write, recwarn, label):
    assert len(edges_of(tbfc.read(write(f"{HEADER}a,{label},1\n")))) == 1
    assert not recwarn


BAD_LINES = ["a,b", "a,b,1,2", 'a,"b,1', '"a,b,1', "rubbish", 'a"b,c,"d']


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from([*BAD_LINES, "a,b,{}", '"a,b",c,{}', '"a\nb",c,{}', ""]), max_size=12),
    st.integers(1, 60),
)
def test_a_bad_line_takes_no_other_with_it(shapes, size):
    text, expected = HEADER, []
    for n, shape in enumerate(shapes):
        if shape:
            place = f"line {text.count(chr(10)) + 1}"
            expected.append(
                place if shape in BAD_LINES else (*next(csv.reader([shape.format(n)])),)
            )
        text += shape.format(n) + "\n"
    options = {"bad_rows": "skip", "upper": "user", "lower": "item", "time": "time"}
    assert piped(text, **options) == piped(text, size, **options) == expected


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("% bip\n1 2 1 5\nx 2 1 6\n1 3 1 7\n", [(1, 2, "5"), "line 3", (1, 3, "7")]),
        ("2 3\n1 2 5\n1 0x2 6\n1 3\n1 3 7\n", [(1, 2, 5), "line 3", "line 4", (1, 3, 7)]),
        (
            'a\tb\t1\nc\t"d\t2\ne\nf\tg\t3\n',
            [("a", "b", "1"), ("c", '"d', "2"), "line 3", (*"fg3",)],
        ),
    ],
)
def test_bad_rows_of_other_layouts(text, rows, size):
    assert piped(text, size, bad_rows="skip") == rows


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ('a,"b,1\n', "u{},v,17\n"),
        ("a,b\n", "u{},v,17\n"),
        ("a,b,c,1\n", "u{},v,17\n"),
        (HEADER + 'a,"b,1\n', "u{},v,17\n"),
        (HEADER + "a;b;1\n", "u{},v,17\n"),
        ("% bip\nx 1 1 5\n", "{} 1 1 17\n"),
        ("% bip\n1 1\n", "{} 1 1 17\n"),
    ],
)
def test_a_bad_first_row_is_counted(write, top, row):
    path = write(top + "".join(map(row.format, range(5))))
    with pytest.warns(InputWarning, match="skipped 1 row that could not be read"):
        assert sorted(edges_of(tbfc.read(path, bad_rows="skip"))) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("line", ['a",b,"c\n', 'a"b,c,"d\n'])
def test_open_quotes_are_not_each_followed_to_the_end(monkeypatch, line):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    lines_read, next_fields = [], records._next_fields

    def counting(reader):
        fields = next_fields(reader)
        lines_read.append(reader.line_num)
        return fields

    monkeypatch.setattr(records, "_next_fields", counting)
    rows = piped(
        HEADER + "a,b,1\n" + line * 3000, bad_rows="skip", sep=",", upper=0, lower=1, time=2
    )
    assert len(rows) == 3001
    assert sum(lines_read) < 5 * 3000


def test_a_quote_that_runs_past_the_limit_loses_no_row(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 100)
    text = HEADER + 'a,b,1\n"a,b,2\n' + "a,b,3\n" * 50 + '"a\nb",c,4\n'
    expected = [(*"ab1",), "line 3", *[(*"ab3",)] * 50, ("a\nb", "c", "4")]
    assert piped(text, bad_rows="skip") == piped(text, 7, bad_rows="skip") == expected


def test_pieces_with_escapes_and_bad_rows_are_the_file(write, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 500)
    shapes = ["|u,{}|,i,5\n", "u\\\n{},i,5\n", "u{}\n", "u{},|i,5\n", "u{},i,5\n"]
    text = HEADER + "".join(shapes[n % 5].format(n) for n in range(500))
    options = {"quote": "|", "escape": "\\", "bad_rows": "skip"}
    pieces = cut_file(File.of(str(write(text))), Options(**options), 5000).pieces
    rows = rows_in(read() for read in pieces)
    assert len(pieces) > 3
    assert (len(rows), rows) == (500, piped(text, **options))
