"""The built-in semirings."""

from semiring.instances.boolean import Boolean
from semiring.instances.bottleneck import MaxMin, MinMax
from semiring.instances.counting import Counting
from semiring.instances.fronts import DistanceFlow, Pareto
from semiring.instances.kbest import KBest
from semiring.instances.pairs import Lexicographic, Product
from semiring.instances.probability import Expectation, Log, MaxTimes, Real
from semiring.instances.provenance import Provenance
from semiring.instances.regex import Regex
from semiring.instances.tropical import MaxPlus, MinPlus

__all__ = [
    "Boolean",
    "Counting",
    "DistanceFlow",
    "Expectation",
    "KBest",
    "Lexicographic",
    "Log",
    "MaxMin",
    "MaxPlus",
    "MaxTimes",
    "MinMax",
    "MinPlus",
    "Pareto",
    "Product",
    "Provenance",
    "Real",
    "Regex",
]
