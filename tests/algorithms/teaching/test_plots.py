import io

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from algorithms import all_flows, cycle_mean, graph_bottleneck, graph_center
from algorithms.teaching import plot_front, plot_graph, plot_matrix
from algorithms.teaching.canvas import ACCENT, ACCENTS
from semiring import Boolean, DistanceFlow, KBest, Matrix, MaxMin, MinPlus, read_graph
from tests.cases import CASES
from tests.helpers import PAPER


@pytest.fixture
def ax():
    """Whatever is drawn on it must also render."""
    figure = Figure(figsize=(3, 3), dpi=40)
    yield figure.subplots()
    figure.savefig(io.BytesIO())


def marked(ax):
    vertices = [to_hex(face) == ACCENT for face in ax.collections[-1].get_facecolors()]
    edges = sum(to_hex(patch.get_edgecolor()) == ACCENT for patch in ax.patches)
    return (np.flatnonzero(vertices) + 1).tolist(), edges


@pytest.mark.parametrize(
    ("S", "find", "expected"),
    [
        (Boolean(), graph_center, ([1, 4, 5, 8], 0)),
        (MaxMin(), graph_bottleneck, ([], 2)),
        (DistanceFlow(), lambda A: all_flows(A).route(4, 1, 2), ([1, 4, 6, 8], 3)),
    ],
)
def test_an_answer_is_marked_on_the_graph(S, find, expected, ax):
    A = read_graph(PAPER).matrix(S)
    assert plot_graph(A, find(A), ax=ax) is ax
    assert marked(ax) == expected


def test_several_paths_and_a_cycle_are_marked(ax):
    roads = [(1, 2, 1), (2, 4, 1), (1, 3, 2), (3, 4, 1), (4, 1, 9)]
    A = Matrix.from_edges(roads, KBest(MinPlus(), 2))
    plot_graph(A, A.paths(1, 4), ax=ax)
    colors = [to_hex(patch.get_edgecolor()) for patch in ax.patches]
    assert [colors.count(color) for color in ACCENTS[:2]] == [2, 2]
    ax.clear()
    A = Matrix.from_edges(roads, MinPlus())
    assert marked(plot_graph(A, cycle_mean(A), ax=ax)) == ([1, 2, 4], 3)


def test_an_undirected_edge_is_one_line_with_one_caption(ax):
    plot_graph(Matrix.from_edges([("a", "b", 1052.5)], MinPlus(), directed=False), ax=ax)
    assert (len(ax.patches), [text.get_text() for text in ax.texts]) == (1, ["1052.5", "a", "b"])


def test_a_heat_map_leaves_zeros_blank(ax):
    assert plot_matrix(Matrix([[0, None], [3, 1]], MinPlus()), ax=ax) is ax
    assert ax.images[0].get_array().tolist() == [[0, None], [3, 1]]


def test_a_front_is_a_staircase(ax):
    assert plot_front([(3, 2), (4, 5)], ax=ax) is ax
    treads = [line.get_xydata().tolist() for line in ax.lines if line.get_linewidth() > 2]
    assert treads == [[[0, 3], [2, 3]], [[2, 4], [5, 4]]]


@pytest.mark.parametrize("name", CASES)
def test_any_semiring_and_any_label_can_be_drawn(name, ax):
    A = Matrix.from_edges([(r"$\bad$", "b", CASES[name].weights[-1])], CASES[name].semiring)
    plot_matrix(A.closure(), ax=plot_graph(A, ax=ax))
    assert r"$\bad$" in [text.get_text() for text in ax.texts]


def test_a_large_graph_is_drawn_as_lines(ax):
    ring = Matrix.from_edges([(i, (i + 1) % 500) for i in range(500)], Boolean())
    assert len(plot_graph(ring, [3], ax=ax).collections[0].get_segments()) == 500
