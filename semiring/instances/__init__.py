"""The built-in semirings. They use only the public contract, so a copy of this folder works."""

from .boolean import Boolean
from .bottleneck import MaxMin, MinMax
from .counting import Counting
from .fronts import DistanceFlow, Pareto
from .kbest import KBest
from .orders import Fronts
from .pairs import Lexicographic, Product
from .probability import Expectation, Log, MaxTimes, Real
from .provenance import Provenance
from .regex import Regex
from .tropical import MaxPlus, MinPlus

__all__ = [
    "Boolean",
    "Counting",
    "DistanceFlow",
    "Expectation",
    "Fronts",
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
