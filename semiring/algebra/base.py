"""`Algebra`: every member that the library asks of a semiring, with its default."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from enum import Enum
from numbers import Number
from operator import attrgetter
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from semiring.algebra.leaks import Leaks, Weights
from semiring.algebra.star import sum_series
from semiring.elements.arrays import OBJECT, Array, ElementError, convert, refuse_nan, shaped_like
from semiring.elements.encodings import WITHOUT_NAN, Encoding, Job, by_item, by_part
from semiring.elements.structure import by_kind, is_number, plain, same
from semiring.support.text import quote

T = TypeVar("T")

# These hold for one `add` and `mul`, so a subclass that replaces either does not inherit them.
_OF_THE_OPERATIONS = ("encodings", "add_product", "leaks", "star_by_leak", "mean", "lawful")


class Algebra(Generic[T]):
    """A base class for semirings. `Adapted` gives one to an object that has none.

    `class S(Algebra, frozen=True)` makes the instances of S immutable, but not of its subclasses.
    """

    zero: T
    one: T
    properties: frozenset[str] = frozenset()
    lawful: bool = False  # the laws hold, if those of its parts do, so a closure need not try them

    # What an element is.
    dtype: Any = None
    carrier: Any = None  # all the elements; or a Hypothesis strategy, or a method that gives one
    measures: tuple[str, ...] = ("weight",)  # of each column of a graph that makes up an element
    part_semirings: tuple[Algebra[Any], ...] = ()  # if it is a tuple with an element of each
    item_semiring: Algebra[Any] | None = None  # if it is a list of any length; see `Lists`

    mean: Callable[[T, int], T] | None = None  # whose power `count` is a; −1 gives the inverse
    _frozen: ClassVar[bool] = False

    def __init_subclass__(cls, frozen: bool = False, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._frozen, inherited = frozen, super(cls, cls)
        if any(n in vars(cls) and _is_written(getattr(inherited, n), n) for n in ("add", "mul")):
            for name in set(_OF_THE_OPERATIONS) - set(vars(cls)):
                setattr(cls, name, vars(Algebra)[name])

    def __setattr__(self, name: str, value: object) -> None:
        if self._frozen and name != "__orig_class__":
            raise AttributeError(f"{self.name} is immutable")
        super().__setattr__(name, value)

    @property
    def name(self) -> str:
        """What messages call it."""
        return type(self).__name__ if type(self).__repr__ is object.__repr__ else repr(self)

    def add(self, a: T, b: T) -> T:
        """The weight of having both alternatives."""
        raise NotImplementedError

    def mul(self, a: T, b: T) -> T:
        """The weight of `a` followed by `b`."""
        raise NotImplementedError

    def star(self, a: T) -> T:
        """1 + a + a² + …"""
        return sum_series(self, a)

    def equal(self, a: T, b: T) -> bool:
        """Equality for `==` on matrices and for the law check, which may allow for rounding."""
        return same(a, b)

    def lift(self, u: Hashable, v: Hashable, weight: Any) -> Any:
        """The element for an edge. `weight` is None where the edge has none."""
        return self.one if weight is None else weight

    def as_element(self, value: Any) -> T:
        """A user's value in its normal form. Raises `ElementError` if it is no element."""
        zero, one = self.zero, self.one
        if isinstance(one, Enum) and type(value) is str and not isinstance(one, str):
            value = type(one).__members__.get(value, value)  # as a file spells a member
        if is_number(zero) and is_number(one):
            if isinstance(value, str | bytes | list):
                raise ElementError(f"{quote(value)} is not a number")
        elif holds_tuples(self):
            if is_number(value) or isinstance(value, str):
                raise ElementError(f"{quote(value)} is not a tuple like {quote(one)}")
            value = tuple(value) if isinstance(value, list) else value
            if isinstance(value, tuple) and not _has_shape_of(self, value):
                raise ElementError(f"{quote(value)} is not a tuple like {quote(one)}")
            if type(value) is tuple and len(value) == len(getattr(one, "_fields", "")):
                value = one._make(value)  # type: ignore[attr-defined]
        if isinstance(one, np.ndarray) and getattr(zero, "shape", None) == one.shape:
            return _shaped_like(one, value)  # type: ignore[return-value]
        return plain(value)  # type: ignore[no-any-return]

    def as_array(self, values: Array) -> Array:
        """`as_element` for a whole vector, as a new one. Numbers keep the dtype that this gives."""
        is_composite = holds_tuples(self) or isinstance(self.one, np.ndarray)
        is_in_doubt = not _are_like(self.one, values) if values.dtype == OBJECT else is_composite
        if is_in_doubt or overrides(self, "as_element"):
            values = _each_element(self, values)
        refuse_nan(values)
        if self.dtype is None:
            return values.copy()
        shaped = shaped_like(plain(self.one), np.dtype(self.dtype))
        return convert(values, shaped)

    def encodings(self, job: Job) -> Sequence[Encoding]:
        """Ways to do this job in cheaper or safer numbers, to be tried in turn."""
        if self.item_semiring:
            return by_item(self, self.item_semiring, job)
        return by_part(self, job) if self.part_semirings else [WITHOUT_NAN]

    def with_parts(self, *parts: Algebra[Any]) -> Algebra[Any]:
        """The same construction on other `part_semirings`, or on another `item_semiring`."""
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        if self.item_semiring:
            vars(other).update(item_semiring=parts[0], one=(parts[0].one,))
        else:
            zero, one = zip(*((part.zero, part.one) for part in parts), strict=True)
            vars(other).update(part_semirings=parts, zero=zero, one=one)
        return other

    def leaks(self, weights: Weights) -> Leaks | None:
        """If no row, or no column, sums to more than one, what each lacks of that.

        It may raise `DivergenceError` for a vertex whose cycles `star` could miss by rounding.
        """
        return None

    def star_by_leak(self, a: T, leak: T) -> T:
        """`star(a)`, given a `leak` such that a + leak = 1, which was found without subtracting."""
        return self.star(a)

    def add_product(self, c: T, a: T, b: T) -> T:
        """c + a · b, which a semiring may have a quicker way to."""
        return self.add(c, self.mul(a, b))

    def same(self, a: T, b: T) -> bool:
        """Exact equality."""
        return same(a, b)

    def dominates(self, a: T, b: T) -> bool:
        """Whether b is of no use beside a."""
        return self.same(self.add(a, b), a)

    def precedes(self, a: T, b: T) -> bool:
        """Whether a is strictly the better."""
        return not self.same(self.add(a, b), b)


def _is_written(member: object, name: str) -> bool:
    return not isinstance(member, property) and member is not vars(Algebra)[name]


def overrides(s: Algebra[Any], method: str) -> bool:
    """Whether a semiring has its own version of one of `Algebra`'s methods."""
    return getattr(getattr(s, method), "__func__", None) is not vars(Algebra)[method]


def is_lawful(s: Algebra[Any]) -> bool:
    parts = (s.item_semiring,) if s.item_semiring else s.part_semirings
    return s.lawful is True and all(map(is_lawful, parts))


def has_plain_equality(s: Algebra[Any]) -> bool:
    """Whether the elements are such that `==` is as good as `same`, which is slower."""
    return all(isinstance(x, Number | str | set | frozenset | None) for x in (s.zero, s.one))


def holds_tuples(s: Algebra[Any]) -> bool:
    zero, one = s.zero, s.one
    return isinstance(zero, tuple) and isinstance(one, tuple) and len(zero) == len(one)


def _has_shape_of(s: Algebra[Any], value: tuple[Any, ...]) -> bool:
    """Another length is an element's only where adding zero keeps it, as with polynomials."""
    if len(value) == len(s.one):
        return True
    with suppress(Exception):
        return same(s.add(value, s.zero), value) and same(s.mul(s.one, value), value)
    return False


def _shaped_like(one: Array, value: Any) -> Array:
    """NumPy would broadcast an array of another shape, and give an answer all the same."""
    with suppress(ValueError):
        array = value if isinstance(value, np.ndarray) else np.array(value)
        if array.shape == one.shape or (one.shape == (1,) and array.ndim == 1):
            return array
    raise ElementError(f"{quote(value)} is not an array of shape {one.shape}, as `one` is")


def _are_like(one: Any, values: Array) -> bool:
    """Whether `as_element` would leave them all as they are, which a look at types can tell."""
    listed, kind = values.tolist(), type(one)
    if set(map(type, listed)) != {kind} or issubclass(kind, np.generic):
        return False
    if kind is np.ndarray:
        return set(map(attrgetter("shape"), listed)) == {one.shape}
    if kind is tuple and any(issubclass(inside, np.generic) for inside, _ in by_kind(listed)):
        return False
    return not issubclass(kind, tuple) or set(map(len, listed)) == {len(one)}


def _each_element(s: Algebra[Any], values: Array) -> Array:
    checked, as_element = np.empty(len(values), OBJECT), s.as_element
    for index, value in enumerate(values.tolist()):
        try:
            checked[index] = as_element(value)
        except ValueError as error:
            raise ElementError(str(error), index) from None
    return checked
