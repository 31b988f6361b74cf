"""The tools with which the built-in semirings and algorithms are written, for your own."""

import importlib
from typing import TYPE_CHECKING, Any

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.define import as_given, complete, same_semiring
from semiring.algebra.leaks import Leaks, Weights
from semiring.algebra.lists import Lists
from semiring.algebra.protocol import Semiring
from semiring.elements.arrays import Array, ElementError, convert, objects
from semiring.elements.encodings import UNCHANGED, Encoding, Job
from semiring.elements.forms import UnfaithfulError
from semiring.elements.structure import close, comes_before, members, plain, rebuilt, same
from semiring.errors import DivergenceError, InputError, TooLargeError, check_choice, warn
from semiring.inference.requirements import has, require_bottleneck, selective, tied
from semiring.inference.samples import samples
from semiring.support.memory import aligned, require_memory
from semiring.support.results import Label, Result
from semiring.support.text import counted, quote, show
from semiring.support.threads import interruptibly

if TYPE_CHECKING:
    from semiring.matrix.searches import Forest, forest, predecessors, ranked_walks
else:

    def __getattr__(name: str) -> Any:
        """The built-ins import this module, and `Matrix` imports them, so these must come late."""
        if name not in __all__:
            raise AttributeError(f"module 'semiring.extend' has no attribute {name!r}")
        return getattr(importlib.import_module("semiring.matrix.searches"), name)


__all__ = [
    "UNCHANGED",
    "Algebra",
    "Array",
    "DivergenceError",
    "ElementError",
    "Encoding",
    "Forest",
    "InputError",
    "Job",
    "Label",
    "Leaks",
    "Lists",
    "Result",
    "Semiring",
    "TooLargeError",
    "UnfaithfulError",
    "Weights",
    "aligned",
    "as_given",
    "check_choice",
    "close",
    "comes_before",
    "complete",
    "convert",
    "counted",
    "forest",
    "has",
    "interruptibly",
    "members",
    "objects",
    "overrides",
    "plain",
    "predecessors",
    "quote",
    "ranked_walks",
    "rebuilt",
    "require_bottleneck",
    "require_memory",
    "same",
    "same_semiring",
    "samples",
    "selective",
    "show",
    "tied",
    "warn",
]
