"""Shinn and Takaoka's network questions, each written once on the `Matrix` interface."""

from algorithms.bottleneck import Bottleneck, graph_bottleneck
from algorithms.center import Center, graph_center
from algorithms.cycles import CycleMean, cycle_mean, cycle_times
from algorithms.flows import AllFlows, Route, Routes, all_flows
from algorithms.kcenter import KCenter, k_center
from algorithms.marginals import edge_marginals
from algorithms.median import Median, graph_median
from algorithms.paths import BestPaths, best_paths, nearest, ranked_paths
from algorithms.ratios import CycleRatio, cycle_ratio
from algorithms.residuation import residual

__all__ = [
    "AllFlows",
    "BestPaths",
    "Bottleneck",
    "Center",
    "CycleMean",
    "CycleRatio",
    "KCenter",
    "Median",
    "Route",
    "Routes",
    "all_flows",
    "best_paths",
    "cycle_mean",
    "cycle_ratio",
    "cycle_times",
    "edge_marginals",
    "graph_bottleneck",
    "graph_center",
    "graph_median",
    "k_center",
    "nearest",
    "ranked_paths",
    "residual",
]
