"""Watch the algorithms run: steps, pictures, and a page to lecture from."""

from algorithms.teaching.charts import plot_front, plot_matrix
from algorithms.teaching.drawing import plot_graph
from algorithms.teaching.merges import MergeStep, product_steps, sum_steps
from algorithms.teaching.page import Page, explain
from algorithms.teaching.steps import (
    Change,
    Step,
    bottleneck_steps,
    center_steps,
    floyd_steps,
    squaring_steps,
)

__all__ = [
    "Change",
    "MergeStep",
    "Page",
    "Step",
    "bottleneck_steps",
    "center_steps",
    "explain",
    "floyd_steps",
    "plot_front",
    "plot_graph",
    "plot_matrix",
    "product_steps",
    "squaring_steps",
    "sum_steps",
]
