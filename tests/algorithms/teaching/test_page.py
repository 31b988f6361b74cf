"""The explain page, in a real browser."""

import io
import itertools
import random
import re
import shutil
from math import inf

import pytest
from playwright.sync_api import sync_playwright

from algorithms.teaching import explain
from semiring import (
    Boolean,
    DistanceFlow,
    Matrix,
    MinPlus,
    Propagator,
    Real,
    Regex,
    SemiringWarning,
    TooLargeError,
    define,
    read_graph,
)
from tests.cases import OWN_MIN_PLUS, ring_of_routers
from tests.helpers import PAPER

pytestmark = pytest.mark.slow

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

    roads = [("X", "T", (9, 9)), ("M", "X", (9, 9)), ("M", "T", (5, 1)), ("S", "M", (2, 1))]
    (tab := show(explain(Matrix.from_edges(roads, S)).html)).keyboard.press("End")
    assert "no closure: it is wrong in 1 entry" in tab.inner_text("#sentence")
    assert tab.locator("td.wrong").all_inner_texts() == ["(2, 19)"]
    choose(tab, "A law fails", "Next step")
    titles = ["The left solution: (2, 19)", "The right solution: (2, 2)", "The best path: (2, 2)"]
    assert tab.locator("svg .title").all_text_contents() == titles
    assert len({x.bounding_box()["y"] for x in tab.locator("svg").all()}) == 1
    choose(tab, "Next step")
    assert row(tab, 2) == ["(9, 18)", "(5, 1)"]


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


def test_tab_goes_through_the_whole_page_and_back(show, paper):
    tab = show(paper)
    tab.keyboard.press("End")
    stops = "button:not([hidden], :disabled), input, [tabindex='0']"
    count = tab.evaluate("x => (window.stops = [...document.querySelectorAll(x)]).length", stops)
    assert count > 5 + 8 + 8 + 8  # the switches, the vertices and a row of entries
    order = [*range(count), *range(count - 2, -1, -1)]
    for turn, expected in enumerate(order):
        tab.keyboard.press("Tab" if turn < count else "Shift+Tab")
        assert tab.evaluate("stops.indexOf(document.activeElement)") == expected


CITIES = [f"Frankfurt am Main {x}" for x in ("Hbf", "Süd", "Flughafen")] + [
    *("Mönchengladbach", "Wolverhampton", "Saint Petersburg", "Castellón de la Plana"),
    *(
        "Clermont-Ferrand",
        "Newcastle upon Tyne",
        "Newcastle-under-Lyme",
        "WWWWWWWWWWWWW",
        "Bydgoszcz",
    ),
]
BOXES = """() => [...document.querySelectorAll("svg text:not(.inside), svg circle")]
  .map((node) => ({ ...node.getBoundingClientRect().toJSON(), text: node.textContent }))"""
SMALLEST_TYPE = """() => Math.min(...[...document.querySelectorAll("body *:not(script, title)")]
  .filter((node) => node.getClientRects().length && node.textContent)
  .map((node) => parseFloat(getComputedStyle(node).fontSize)))"""


@pytest.mark.parametrize(
    ("chords", "directed"),
    [
        (10, False),
        *(pytest.param(*x, marks=pytest.mark.slow) for x in [(0, True), (14, True), (60, False)]),
    ],
)
def test_twelve_long_names_can_all_be_read(show, chords, directed):
    rng = random.Random(chords)
    pairs = [*itertools.pairwise(CITIES), *(rng.sample(CITIES, 2) for _ in range(chords))]
    edges = [(u, v, rng.randint(50, 900)) for u, v in pairs]
    tab = show(explain(Matrix.from_edges(edges, MinPlus(), directed=directed)).html)
    tab.set_viewport_size({"width": 1024, "height": 768})
    for name, step in ("Floyd", 0), ("Floyd", 6), ("Dijkstra", 5), ("Elimination", 4):
        choose(tab, name)
        tab.locator("#slider").fill(str(step))
        for a, b in itertools.combinations(tab.evaluate(BOXES), 2):
            apart = (
                a[x] >= b[y] or b[x] >= a[y] for x, y in (("left", "right"), ("top", "bottom"))
            )
            assert any(apart), (name, a["text"], b["text"])
        assert tab.evaluate(SMALLEST_TYPE) >= 12
        assert len(set(tab.locator("#graph .vertex text").all_text_contents())) == 12
        assert tab.locator("#scroller").evaluate("box => box.scrollWidth <= box.clientWidth")
    choose(tab, "Floyd")
    if chords <= 10:
        assert tab.locator("#graph .weight").count() == tab.locator("#graph .edge").count()


def test_a_phone_shows_the_matrix_while_stepping(show, paper):
    tab = show(paper)
    tab.set_viewport_size({"width": 360, "height": 740})
    for _ in range(3):
        choose(tab, "Next step")
        box = tab.locator("#matrix").bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] < 740
        assert tab.evaluate(SMALLEST_TYPE) >= 12


def test_a_reload_keeps_the_step(show, paper):
    choose(tab := show(paper), "Widest", "Dijkstra", "Next step", "Next step")
    sentence = tab.inner_text("#sentence")
    tab.reload()
    assert (tab.inner_text("#sentence"), tab.inner_text("#counter")) == (sentence, "2 / 8")


def test_a_route_of_hebrew_names_follows_its_arrows(show):
    names = ["תל אביב", "חיפה", "שער 1"]
    edges = [(u, v, 1) for u, v in itertools.pairwise(names)]
    (tab := show(explain(Matrix.from_edges(edges, MinPlus())).html)).keyboard.press("End")
    tab.locator("[data-key='entry 0 2']").click()
    places = tab.locator("#changes b").evaluate(
        """(node, names) => names.map((name) => {
          const range = new Range(), at = node.textContent.indexOf(name);
          range.setStart(node.firstChild, at), range.setEnd(node.firstChild, at + name.length);
          return range.getBoundingClientRect().x;
        })""",
        names,
    )
    assert places == sorted(places)


@pytest.mark.parametrize("symbols", ["ab", "01"])
def test_elimination_comes_to_one_edge_that_is_shown_in_full(show, symbols):
    moves = [
        f"{q},{q ^ bit},{x}\n" for q in range(4) for bit, x in zip((1, 2), symbols, strict=True)
    ]
    tab = show(explain(read_graph(io.StringIO("from,to,symbol\n" + "".join(moves)))).html)
    assert tab.locator("#views button").all_inner_texts() == ["Words", "Reachable", "Count"]
    choose(tab, "Elimination")
    tab.keyboard.press("End")
    assert tab.locator("#graph .edge").count() == 1
    pattern = tab.inner_text("#answer").removeprefix("From start to end: ")
    for word in map("".join, itertools.product(["", *symbols], repeat=6)):
        assert bool(re.fullmatch(pattern, word)) == all(word.count(x) % 2 == 0 for x in symbols)


def test_a_negative_cycle_under_all_flows_is_all_that_is_lit(show):
    edges = [(u, v, (5, 3)) for u, v in itertools.permutations("abcd", 2) if u + v != "cd"]
    A = Matrix.from_edges([*edges, ("c", "d", (-6, 2))], DistanceFlow())
    (tab := show(explain(A).html)).keyboard.press("End")
    assert tab.locator("#graph .lit").count() == 2


def test_ties_the_centre_and_the_legends(show, paper):
    (tab := show(paper)).keyboard.press("End")
    tab.locator("[data-key='entry 3 0']").click()
    assert tab.locator("#changes b").all_inner_texts() == ["4 → 6 → 8 → 1", "4 → 7 → 8 → 1"]
    choose(tab, "Centre")
    tab.keyboard.press("End")
    assert re.search("the centre is .* radius 3", tab.inner_text("#sentence"))
    assert tab.inner_text("#legend").startswith("1: ")


def test_a_protocol_settles_or_goes_round_for_ever(show):
    roads = Propagator([("a", "b", 2), ("a", "b", 1), ("b", "c", 3)], extend=lambda x, w: x + w)
    (tab := show(explain(roads, start={"a": 0}).html)).keyboard.press("End")
    assert ("stable" in tab.inner_text("#sentence"), row(tab, 4)) == (True, ["0", "1", "4"])

    (tab := show(explain(ring_of_routers(3), start={0: (0, (0,))}).html)).keyboard.press("End")
    assert "for ever" in tab.inner_text("#sentence")
    last = tab.inner_text("#counter")
    choose(tab, "Next step")
    assert tab.inner_text("#counter") == f"5 / {last.split()[0]}"


def test_an_automaton_s_final_weights_count(show):
    graph = read_graph(io.StringIO("0 1 a 0.5\n1 2 c 2.5\n0 2 b 1.25\n2 3.5\n1 4\n"))
    choose(tab := show(explain(graph).html), "Shortest", "Elimination")
    tab.keyboard.press("End")
    assert tab.inner_text("#answer") == "From start to end: 1.25 ⊗ 3.5 ⊕ 0.5 ⊗ 4 = 4.5"
