"""The contract: what an object needs in order to be a semiring."""

from __future__ import annotations

from typing import Protocol, TypeVar, runtime_checkable

T = TypeVar("T")

PROPERTIES = ("commutative", "idempotent", "selective", "absorptive", "cancellative")


@runtime_checkable
class Semiring(Protocol[T]):
    """A set with two operations. `mul` extends a path and `add` joins alternative paths.

    For all elements a, b and c:

        (a + b) + c = a + (b + c)     a + b = b + a          a + 0 = a
        (a · b) · c = a · (b · c)     1 · a = a · 1 = a      0 · a = a · 0 = 0
        a · (b + c) = a · b + a · c   (a + b) · c = a · c + b · c

    Any object with the four members below works. These are optional:

    - `star(a)`: the sum 1 + a + a² + …, raising `DivergenceError` where there is none.
    - `dtype`: the NumPy type that holds an element, or each number of a tuple.
    - `name`: for messages.
    - `equal(a, b)`: where `==` is too strict.
    - `lift(u, v, weight)`: the element for a graph's edge.
    - `carrier`: a collection of all the elements, or a Hypothesis strategy that draws them.
    - `mean(a, count)`: the element whose power `count` is a.
    - `lawful`: True if you have checked the laws, so that a closure need not try them.
    - `properties`: a set of these words, which unlock faster methods.

        commutative    a · b = b · a
        idempotent     a + a = a
        selective      a + b is a or b
        absorptive     1 + a = 1
        cancellative   a · c = b · c or c · a = c · b implies a = b, unless c = 0

    `semiring.extend.Algebra` has the further members, with which the built-ins are written.
    """

    @property
    def zero(self) -> T:
        """The weight of no path at all."""

    @property
    def one(self) -> T:
        """The weight of the empty path."""

    def add(self, a: T, b: T, /) -> T:
        """The weight of having both alternatives."""

    def mul(self, a: T, b: T, /) -> T:
        """The weight of `a` followed by `b`."""
