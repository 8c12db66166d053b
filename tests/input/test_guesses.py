"""The time is found by its values as well as its place, and the upper vertex by its usual names."""

import io
import random

import pandas as pd
import pytest

import tbfc
from support.graphs import edges_of
from tbfc import Graph, InputError

UNIX = 1_700_000_000


def first_edge(text, **options):
    return edges_of(tbfc.read(io.StringIO(text), **options))[0]


def text_of(rows, sep=" "):
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def contacts(steps, people, count=60):
    """As ``(t, i, j)``."""
    rng, now, rows = random.Random(0), 29_200, []
    for _ in range(count):
        now += rng.choice(steps)
        rows.append((now, *rng.sample(people, 2)))
    return rows


@pytest.mark.parametrize("steps", [[1], [0, 0, 0, 20], [3, 40, 500], [-20, -60], [0.25]])
@pytest.mark.parametrize("people", [range(1, 9), range(1400, 1600, 9), range(900)])
@pytest.mark.parametrize("place", [0, 1])
def test_a_time_that_is_not_last_is_not_taken_for_a_vertex(steps, people, place):
    rows = contacts(steps, people)
    text = text_of((i, t, j) if place else (t, i, j) for t, i, j in rows)
    with pytest.raises(InputError, match=rf"may be in column {place}.* name time \(--time\)"):
        first_edge(text)
    assert first_edge(text, time=place)[:2] == tuple(map(str, rows[0][1:]))


@pytest.mark.parametrize(
    "text",
    [
        text_of((*row, "1A", "2B") for row in contacts([20], range(9))),
        text_of(random.Random(0).sample(contacts([20], range(1400, 1420)), 60)),
        "20 ann bo\n40 bo cy\n",
        "moment,user,item\n20,1,2\n",
    ],
)
def test_other_doubts_about_the_time(text):
    with pytest.raises(InputError, match=r"time \(--time\)"):
        first_edge(text)


@pytest.mark.parametrize("users", [range(1, 16), range(7, 9000, 701), range(UNIX, UNIX + 12)])
@pytest.mark.parametrize("times", [range(1, 8), range(1995, 2020), range(UNIX, UNIX + 10**6)])
@pytest.mark.parametrize("order", [(0,), (0, 1), (0, 2), (1,), (2,)])
def test_a_file_in_the_order_of_its_ids_is_still_read(users, times, order):
    rng = random.Random(1)
    rows = [(rng.choice(users), rng.randrange(1, 20), rng.choice(times)) for _ in range(60)]
    rows.sort(key=lambda row: [row[at] for at in order])
    options = {"time": 2} if users[0] == UNIX != times[0] else {}  # Then that is in doubt.
    assert first_edge(text_of(rows), **options) == tuple(map(str, rows[0]))


def test_the_items_of_one_user_are_no_times():
    rows = [(1, 7 * n, n % 3) for n in range(1, 60)]
    assert first_edge(text_of(rows)) == ("1", "7", "1")


@pytest.mark.parametrize("sep", ["\t", "::", ",", " "])
@pytest.mark.parametrize("top", ["", "# Ratings, as found\n", "# Nodes: 4 Edges: 5\n"])
@pytest.mark.parametrize(
    ("row", "time"),
    [
        (("196", "242", 3, UNIX), str(UNIX)),
        (("A3R5OB", "B00004", 4.5, UNIX * 1000), str(UNIX * 1000)),
        ((str(UNIX), "2", -1, UNIX + 0.5), f"{UNIX}.5"),
        (("7", "5012", 85, "2024-03-19 13:16:40"), "2024-03-19T13:16:40"),
    ],
)
def test_ratings_without_a_header(sep, top, row, time):
    for options in ({}, {"upper": 0, "lower": 1}, {"time": 3}, {"upper": 0}):
        assert first_edge(top + text_of([row] * 3, sep), **options) == (*row[:2], time)


def test_ratings_in_a_frame_without_names():
    frame = pd.DataFrame([[196, 242, 3.5, UNIX]])
    assert edges_of(Graph.from_frame(frame)) == {0: (196, 242, str(UNIX))}


@pytest.mark.parametrize(
    "rows",
    [
        [(196, 3, 242, UNIX)],
        [(196, 242, 3, 17)],
        [(n, n % 2, n % 3, UNIX) for n in range(9)],
    ],
)
def test_four_columns_that_may_be_no_ratings(rows):
    with pytest.raises(InputError, match="cannot tell which columns to use"):
        first_edge(text_of(rows))


@pytest.mark.parametrize(
    "who",
    [
        *("actor", "contributor_id", "screen_name", "ScreenName", "visitorid", "from", "did"),
        *("senderId", "member_no", "ownername", "player", "handle", "actor.login", "user.id"),
        *("user.screen_name", "data.author_id", "user_id_str", "user_id:token", "from_address"),
    ],
)
def test_who_is_upper_wherever_it_stands(who):
    assert first_edge(f"thing,{who},time\nb,a,5\n") == ("a", "b", "5")
    assert first_edge(f"{who},thing,time\na,b,5\n") == ("a", "b", "5")


@pytest.mark.parametrize(
    ("header", "upper"),
    [
        *((header, "a") for header in ("user,owner", "from,to", "target_user,actor", "x,to_user")),
        *((header, "a") for header in ("ip,user_agent", "mod,banned_user", "screen_name,source")),
        *((header, "b") for header in ("owner,user", "to,from", "target,source")),
    ],
)
def test_two_names_of_people(header, upper):
    assert first_edge(f"{header},time\na,b,5\n")[0] == upper


def test_a_type_after_a_name():
    text = "item_id:token\tuser_id:token\trating:float\ttimestamp:float\nb\ta\t4\t5\n"
    for options in ({}, {"upper": "user_id", "lower": "item_id:token", "time": "Timestamp"}):
        assert first_edge(text, **options) == ("a", "b", "5")
    assert first_edge("id:token,id,t\nb,a,5\n", upper="id") == ("a", "b", "5")


@pytest.mark.parametrize("name", ["createdAt", "time_us", "@timestamp", "rated_at", "eventtime"])
def test_names_of_times(name):
    assert first_edge(f"{name},user,item,rating\n{UNIX},1,2,3\n") == ("1", "2", str(UNIX))


def test_a_likely_name_is_no_rival_to_a_sure_one():
    text = f"user,item,time,updated_at\na,b,5,{UNIX}\n"
    assert first_edge(text, upper=0, lower=1) == ("a", "b", "5")
