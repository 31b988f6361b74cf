"""The explain page, in a real browser."""

import random
import shutil
from math import inf

import pytest
from playwright.sync_api import sync_playwright

from algorithms.teaching import explain
from semiring import (
    Boolean,
    Matrix,
    MinPlus,
    Real,
    Regex,
    SemiringWarning,
    TooLargeError,
    define,
    read_graph,
)
from tests.cases import OWN_MIN_PLUS
from tests.support import PAPER

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
EVERY_SENTENCE = """() => Array.from({ length: Number(slider.max) + 1 }, () => {
  const words = sentence.textContent;
  forward.click();
  return words;
})"""


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (program := next(found, None)):
        pytest.skip("there is no Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML, which must raise no error and ask for no other file."""
    tab, troubles, path = browser.new_page(offline=True), [], tmp_path / "page.html"
    tab.on("pageerror", lambda error: troubles.append(error))
    tab.on("request", lambda asked: asked.url == path.as_uri() or troubles.append(asked.url))

    def open_page(html):
        path.write_text(html, "utf-8")
        tab.goto(path.as_uri())
        return tab

    yield open_page
    tab.close()
    assert not troubles


def row(tab, i):
    return tab.locator("#matrix tr").nth(i).locator("td").all_inner_texts()


def test_keys_slider_and_switch(show, paper):
    tab = show(paper)
    assert tab.locator("#graph circle").count() == 8
    for _ in range(3):
        tab.keyboard.press("ArrowRight")
    assert tab.inner_text("#sentence") == "Paths may now pass through 3, which changes 4 entries."
    assert tab.locator("td.changed").count() == 4
    assert "∞ ⊕ 1 ⊗ 0 ⊗ 1 = 2" in tab.inner_text("#changes")
    tab.locator("#slider").fill("9")
    assert row(tab, 1) == list("01112223")
    tab.get_by_role("button", name="Widest").click()
    assert row(tab, 1) == ["∞", "11", "11", "15", "9", "9", "9", "9"]
    tab.keyboard.press("ArrowLeft")
    assert tab.inner_text("#counter") == "8 / 9"


def choose(tab, *names):
    for name in names:
        tab.get_by_role("button", name=name, exact=True).click()


@pytest.fixture(scope="module")
def paper():
    return explain(read_graph(PAPER)).html


@pytest.mark.slow
def test_every_step_of_every_switch_shows_or_says_why_not(show, paper):
    tab, refused = show(paper), set()
    for view in tab.locator("#views button").all_inner_texts():
        for name in tab.locator("#algorithms button:visible").all_inner_texts():
            choose(tab, view, name)
            assert all(tab.evaluate(EVERY_SENTENCE))
            if "does not apply" in tab.inner_text("#sentence"):
                refused.add((view, name))
    assert {name for view, name in refused if view == "Shortest"} == {"Bottleneck", "Merges"}
    assert {name for view, name in refused if view == "Widest"} == {"Centre", "Merges"}
    assert ("All flows", "Dijkstra") in refused
    assert ("All flows", "Merges") not in refused


def test_a_source_and_the_paths_behind_an_entry_by_keyboard(show, paper):
    tab = show(paper)
    choose(tab, "All flows", "Bellman-Ford")
    assert tab.inner_text("h1") == "Bellman-Ford's rounds"
    tab.locator("#graph .vertex").nth(3).press("Enter")
    assert tab.inner_text("#sentence") == "Start at 4, with the empty path."
    tab.keyboard.press("End")
    tab.locator("#matrix tr").last.locator("td").first.press("Enter")
    assert tab.locator("#changes b").all_inner_texts()[:2] == ["4 → 6 → 8 → 1", "4 → 3 → 5 → 8 → 1"]
    assert tab.locator("#graph .lit.new").count() == 3


def test_a_law_that_fails_is_drawn_beside_the_best_path(show):
    S = define(
        "widest, then shortest",
        zero=(0.0, inf),
        one=(inf, 0.0),
        add=lambda a, b: max(a, b, key=lambda pair: (pair[0], -pair[1])),
        mul=lambda a, b: (min(a[0], b[0]), a[1] + b[1]),
    )
    roads = [("a", "b", (9, 10)), ("a", "x", (5, 1)), ("x", "b", (5, 1)), ("b", "c", (2, 1))]
    with pytest.warns(SemiringWarning, match="is not a semiring"):
        tab = show(explain(Matrix.from_edges(roads, S)).html)
    choose(tab, "A law fails")
    titles = ["Bellman-Ford finds: (2, 11)", "The best path: (2, 3)"]
    assert tab.locator("svg .title").all_text_contents() == titles
    assert [tab.locator(f"#{name} .lit").count() for name in ("graph", "rival")] == [2, 3]
    roads = [("s", "m", (5, 1)), ("s", "x", (10, 2)), ("x", "m", (10, 2)), ("m", "t", (3, 1))]
    choose(tab := show(explain(Matrix.from_edges(roads, S)).html), "A law fails")
    assert tab.text_content("#graph .title") == "Dijkstra finds: (3, 5)"


@pytest.mark.slow
def test_the_fullest_pages_stay_under_two_megabytes(tmp_path):
    rng, pairs = random.Random(0), [(u, v) for u in range(16) for v in range(16) if u != v]
    rows = (f"{u},{v},{rng.randint(1, 99)},{rng.randint(1, 99)}\n" for u, v in pairs)
    (path := tmp_path / "full.csv").write_text("source,target,cost,capacity\n" + "".join(rows))
    words = Matrix.from_edges([(u, v, rng.choice("abc")) for u, v in pairs], Regex())
    assert all(len(explain(x).html.encode()) < 2e6 for x in (read_graph(path), words))


def test_it_fits_a_phone(show, paper):
    tab = show(paper)
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.locator("#slider").fill("8")
    for button in tab.locator("#views button, #algorithms button:visible").all():
        button.click()
        assert tab.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.slow
def test_the_whole_matrix_shows_on_a_laptop(show):
    ring = [(f"City number {i}", f"City number {(i + 1) % 16}", 125) for i in range(16)]
    tab = show(explain(Matrix.from_edges(ring, MinPlus(), directed=False)).html)
    tab.set_viewport_size({"width": 1366, "height": 768})
    tab.keyboard.press("End")
    assert tab.locator("#scroller").evaluate("box => box.scrollWidth <= box.clientWidth")
    corner = tab.locator("td").last.bounding_box()
    assert corner["x"] + corner["width"] <= 1366
    assert corner["y"] + corner["height"] <= 768


def test_an_operand_that_the_round_changed_shows_what_it_was(show):
    tab = show(explain(Matrix([[0.5]], Real())).html)
    tab.keyboard.press("ArrowRight")
    assert row(tab, 1) == ["was 0.5\n1"]


def test_labels_stay_text_in_a_users_semiring(show):
    labels = ["</script><img src=x>", "<b>$data</b>"]
    tab = show(explain(Matrix([[1, 2], [3, 4]], OWN_MIN_PLUS, labels), title="<i>x").html)
    assert tab.locator("th[scope=row]").all_inner_texts() == labels
    assert (tab.inner_text("h1"), tab.locator("img").count()) == ("<i>x", 0)


def test_a_divergence_is_the_last_step(show):
    tab = show(explain(Matrix([[None, 1], [-2, None]], MinPlus(), "ab")).html)
    tab.keyboard.press("End")
    assert "diverges at vertex 'b'" in tab.inner_text("#sentence")
    assert tab.locator("#graph .lit").count() == 2


@pytest.mark.slow
def test_it_works_inside_a_notebook(show):
    tab = show('<meta charset="utf-8">' + explain(read_graph(PAPER))._repr_html_())
    frame = tab.frame_locator("iframe")
    frame.locator("#forward").click()
    assert frame.locator("#counter").inner_text() == "1 / 9"


def test_a_large_graph_is_refused_with_the_limit():
    with pytest.raises(TooLargeError, match="the limit is 16"):
        explain(Matrix.zeros((17, 17), Boolean()))


def test_an_absorbing_state_diverges_with_no_word_of_underflow():
    assert "diverges at vertex" in explain(Matrix([[0.5, 0.5], [0, 1]], Real())).html
