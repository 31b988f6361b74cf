"""Watch the algorithms run: steps, pictures, and a page to lecture from."""

from algorithms.teaching.charts import plot_front, plot_matrix
from algorithms.teaching.drawing import plot_graph
from algorithms.teaching.merges import MergeStep, product_steps, sum_steps
from algorithms.teaching.page import Page, explain
from algorithms.teaching.protocols import PropagationStep, propagation_steps
from algorithms.teaching.searches import bellman_ford_steps, dijkstra_steps
from algorithms.teaching.steps import (
    bottleneck_steps,
    center_steps,
    elimination_steps,
    floyd_steps,
    squaring_steps,
)
from algorithms.teaching.working import Change, Step

__all__ = [
    "Change",
    "MergeStep",
    "Page",
    "PropagationStep",
    "Step",
    "bellman_ford_steps",
    "bottleneck_steps",
    "center_steps",
    "dijkstra_steps",
    "elimination_steps",
    "explain",
    "floyd_steps",
    "plot_front",
    "plot_graph",
    "plot_matrix",
    "product_steps",
    "propagation_steps",
    "squaring_steps",
    "sum_steps",
]
