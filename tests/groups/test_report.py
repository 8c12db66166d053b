"""The report, in Chromium. With --screenshots FOLDER, each test leaves a picture of its page."""

import os
import re
import shutil

import pytest

import tbfc
from support import ROOT
from support.links import background, ring
from tbfc.cli.writers.report import data

SHARES = ROOT / "examples" / "shares.csv.gz"


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        (pytest.fail if os.environ.get("TBFC_NEEDS_BROWSER") else pytest.skip)("needs Chromium")
    from selenium.webdriver import Chrome, ChromeOptions, ChromeService

    options = ChromeOptions()
    options.binary_location = program
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "window-size=1280,900"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with Chrome(options, ChromeService(driver)) as browser:
        yield browser


class Page:
    def __init__(self, browser):
        self.run = browser.execute_script
        self._browser = browser

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
        return self.run(script, selector)

    def text(self, selector):
        [text] = self.texts(selector)
        return " ".join(text.split())

    def find(self, selector):
        return self._browser.find_element("css selector", selector)

    def click(self, selector):
        self.find(selector).click()
        self._browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")

    def table(self, holder):
        """The rows of all its pages."""
        rows = []
        while True:
            width, cells = len(self.texts(f"{holder} th")), self.texts(f"{holder} td")
            rows += [cells[at : at + width] for at in range(0, len(cells), width)]
            if not self.texts(f"{holder} button + button:enabled"):
                return rows
            self.click(f"{holder} button + button")


@pytest.fixture
def report(browser, run, tmp_path, request):
    """Makes a report and opens it. Afterwards, it must have logged no error and fetched nothing."""

    def report(*arguments):
        status, _, err = run(
            "groups", *arguments, "--seed", 1, "--report", tmp_path / "report.html"
        )
        assert status == 0, err
        browser.get((tmp_path / "report.html").as_uri())
        return Page(browser)

    yield report
    if folder := request.config.getoption("--screenshots"):
        folder.mkdir(parents=True, exist_ok=True)
        browser.execute_script("scrollTo(0, 0)")
        browser.save_screenshot(str(folder / f"{request.node.name}.png"))
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert not re.search("NaN|undefined|Infinity", browser.find_element("tag name", "body").text)


def test_the_first_screen(report):
    page, groups = report(SHARES), tbfc.groups(tbfc.read(SHARES), "5min", seed=1).to_pylist()
    assert page.text("#found").startswith("Found 3 groups of accounts")
    assert page.text("#read").startswith("Read 7,890 rows of shares.csv.gz: 1,450 accounts")
    assert "No lag was given, so it is 5min" in page.text("#read")
    assert "no proof of intent" in page.text("header .caution")
    assert page.table("#list") == [
        [
            *(str(g[n]) for n in ("group", "size", "items", "occasions")),
            f"{g['score']:.2f}",
            g["leader"] or "\u2013",
        ]
        for g in groups
    ]
    assert re.fullmatch(
        r"user1481 leads: of its 18 rounds \(.*\), it starts 18, typically 47\.8s ahead\.",
        page.text("#leader"),
    )
    assert page.run(
        "return document.querySelector('#timeline').getBoundingClientRect().bottom < innerHeight"
    )


def test_each_group_shows_its_members_items_and_rows(report):
    page, graph = report(SHARES), tbfc.read(SHARES)
    for group in tbfc.groups(graph, "5min", seed=1).to_pylist()[::-1]:
        page.click(f"#list tbody tr:nth-child({group['group']}) td:nth-child(2)")
        assert page.text("h2").startswith(f"Group {group['group']}: {group['size']} accounts")
        rows = tbfc.evidence(graph, group["members"], "5min").to_pylist()
        shown = [[str(row["row"]), row["time"], row["vertex"], row["item"]] for row in rows]
        assert [cells[:4] for cells in page.table("#rows")] == shown
        assert [cells[0] for cells in page.table("#members")] == group["members"]
        assert [cells[0] for cells in page.table("#items")] == [*{row["item"]: 0 for row in rows}]
        assert ("leads:" in page.text("#leader")) == (group["leader"] is not None)
        assert not page.texts("#once")
        for _ in range(2):
            dots = page.run(
                "return [...document.querySelectorAll('#timeline circle')]"
                ".map(dot => [dot.cx.baseVal.value, dot.textContent])"
            )
            assert [tip for _, tip in dots] == [
                "{vertex}\n{item}\n{time}".format(**r) for r in rows
            ]
            assert 150 < dots[0][0] < dots[len(dots) // 2][0] < dots[-1][0] < 900
            page.click("#timeline input")
        assert len(page.texts("#delays circle")) == len(rows)


def test_labels_stay_text(report, odd_log, odd_labels):
    page = report(odd_log)
    shown = sorted(label.encode("unicode_escape").decode() for label in odd_labels[:6])
    shown = sorted([*shown, odd_labels[6], "\\u202e日本語"])
    assert sorted(cells[0] for cells in page.table("#members")) == shown
    assert sorted(cells[0] for cells in page.table("#items")) == shown
    assert page.text("h1").endswith("<b>{{ log }}.csv")
    assert page.run("return [window.ran, document.querySelector('img, b')]") == [None, None]


def test_thousands_of_groups_make_a_small_page(report, write_log):
    edges = [edge for n in range(3000) for edge in ring([f"{n}{m}" for m in "abc"], n, items=6)]
    page = report(write_log(edges), "--lag", "1min")
    assert page.text("#found").startswith("Found 3,000 groups")
    assert page.run("return document.querySelectorAll('*').length") < 1000
    page.find("#search").send_keys("2999B")
    page.click("#list tbody a")
    assert page.text("#leader").startswith("2999a leads")
    page.find("#search").send_keys("?")
    assert page.text("#list").startswith("No group")


def test_a_page_says_which_rows_it_leaves_out(report, write_log, monkeypatch):
    monkeypatch.setattr(data, "MOST_ROWS", 100)
    page = report(write_log(background(1) + ring([f"bot{n}" for n in range(45)], 1)))
    assert "only the earliest 100 of the group's 540 rows" in page.text("#rows .hint")
    assert "Only the first 40 members" in page.text("#timeline p")
    assert (len(page.table("#rows")), len(page.table("#members"))) == (100, 45)


@pytest.mark.parametrize("unit", [[], ["--time-unit", "ms"]], ids=["no unit", "no dates"])
def test_one_occasion_in_times_that_are_not_dates(report, write_log, unit):
    edges = background(1) + [(u, v, 1_000_000) for u, v, _ in ring("abcd", 1)]
    page = report(write_log([(u, v, t - 1_700_000_000) for u, v, t in edges]), "--lag", 0, *unit)
    assert page.text("#leader") == "Nobody leads: on each item, their times are equal."
    assert page.text("#once").startswith("All of this is one occasion")


def test_long_labels_stay_apart_and_unix_times_get_their_dates(report, write_log):
    members = [f"https://social.example/users/{name}" for name in ("ann", "bob", "cat")]
    page = report(write_log(background(1) + ring(members, 1)))
    script = "return [...document.querySelectorAll('#timeline text:not(.axis)')]"
    assert len({*page.run(f"{script}.map(text => text.firstChild.data)")}) == 3
    assert page.table("#list")[0][-1] == "htt\u2026users/ann"
    assert re.fullmatch(r"2023-11-\d\d \d\d:\d\d UTC, 170\d{7}", page.table("#rows")[0][1])


def test_whoever_fills_a_basket_first_is_named_but_is_no_leader(report, write_log):
    basket = [(u, f"x{n}", 40 * (u == "b") + n) for u in "ab" for n in range(20)]
    page = report(write_log(background(1) + basket), "--lag", 60)
    assert page.text("#leader").startswith("No member clearly leads. a starts 20 of its 20 rounds")


def test_nothing_beyond_chance(report, write_log):
    page = report(write_log(background(1)))
    assert page.text("#found").startswith("Nothing beyond chance")
    assert len(page.table("#lags")) == 8
    assert not page.texts("main, script")
