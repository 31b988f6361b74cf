"""The tools with which the built-in semirings and algorithms are written, for your own."""

from semiring.algebra.base import Algebra, overrides
from semiring.algebra.define import as_given, complete, same_semiring
from semiring.algebra.leaks import Leaks, Weights
from semiring.algebra.lists import Lists
from semiring.algebra.protocol import Semiring
from semiring.elements.arrays import Array, ElementError, convert, objects
from semiring.elements.encodings import UNCHANGED, Encoding, Job
from semiring.elements.forms import UnfaithfulError
from semiring.elements.structure import close, plain, same
from semiring.errors import DivergenceError, InputError, TooLargeError, check_choice, warn
from semiring.inference.requirements import has, require_bottleneck, selective, tied
from semiring.inference.samples import samples
from semiring.support.memory import aligned, require_memory
from semiring.support.results import Label, Result
from semiring.support.text import counted, quote, show
from semiring.support.threads import interruptibly

__all__ = [
    "UNCHANGED",
    "Algebra",
    "Array",
    "DivergenceError",
    "ElementError",
    "Encoding",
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
    "complete",
    "convert",
    "counted",
    "has",
    "interruptibly",
    "objects",
    "overrides",
    "plain",
    "quote",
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
