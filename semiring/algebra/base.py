"""A semiring with every optional member filled in, which is what the library works with."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from semiring.algebra import elements
from semiring.algebra.elements import OBJECT, Array, BadElementError, DType
from semiring.algebra.encodings import UNCHANGED, Encoding
from semiring.algebra.protocol import PROPERTIES, Semiring
from semiring.algebra.star import sum_by_doubling, sum_series
from semiring.errors import InputError
from semiring.support.text import quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")


class Algebra(Generic[T]):
    """The base of the built-in semirings and of those from `define`."""

    zero: T
    one: T
    dtype: Any = None
    properties: frozenset[str] = frozenset()

    # What each column of a graph that makes up an element should measure; () if none is needed.
    _measures: tuple[str, ...] = ("weight",)

    def add(self, a: T, b: T) -> T:
        raise NotImplementedError

    def mul(self, a: T, b: T) -> T:
        raise NotImplementedError

    def star(self, a: T) -> T:
        """1 + a + a² + …"""
        total: T = sum_series(self, a)
        return total

    star.compiles_as = sum_by_doubling  # type: ignore[attr-defined]

    def equal(self, a: T, b: T) -> bool:
        return elements.same(a, b)

    def lift(self, u: Any, v: Any, weight: Any) -> Any:
        """The element for an edge. `weight` is None where the edge has none."""
        return self.one if weight is None else weight

    @property
    def name(self) -> str:
        return repr(self)

    def __setattr__(self, name: str, value: object) -> None:
        if not type(self).__module__.startswith("semiring.") or name == "__orig_class__":
            return super().__setattr__(name, value)
        raise AttributeError(f"{self.name} is immutable")

    def _is_sealed(self) -> bool:
        """Whether it is built in, and so are its parts, so that no edit can change it."""
        parts = (part for part in vars(self).values() if isinstance(part, Algebra))
        built_in = type(self).__module__.startswith("semiring.instances.")
        return built_in and all(part._is_sealed() for part in parts)

    def _has(self, word: str) -> bool:
        """Whether a property is declared, or follows from what is known."""
        if word in self.properties:
            return True
        if word == "idempotent":  # a + a = a · (1 + 1), so this one sum settles it
            return elements.same(self.add(self.one, self.one), self.one)
        choosers = (min, max, np.minimum, np.maximum) if np.isscalar(self.one) else (min, max)
        return word == "selective" and any(self.add is chooser for chooser in choosers)

    def _picks_worse(self) -> bool:
        """Whether a product is known to be the worse of its factors."""
        add: object = self.add
        mul: object = self.mul
        return (add, mul) in ((min, max), (max, min))

    def _has_capacities(self) -> bool:
        """Whether elements are fronts of (weight, capacity), which the narrowest edge limits."""
        return False

    @property
    def _wraps(self) -> bool:
        return self.dtype is not None and elements.holds_integers(np.dtype(self.dtype))

    def _lifts(self) -> bool:
        return getattr(self.lift, "__func__", None) is not Algebra.lift

    def _element(self, value: Any) -> T:
        """A user's value in its normal form. Raises `BadElementError` if it is no element."""
        if elements.is_number(self.zero) and elements.is_number(self.one):
            if isinstance(value, str | bytes | list):
                raise BadElementError(f"{quote(value)} is not a number")
        elif self._holds_tuples():
            if elements.is_number(value) or isinstance(value, str):
                raise BadElementError(f"{quote(value)} is not a tuple like {quote(self.one)}")
            value = tuple(value) if isinstance(value, list) else value
        return elements.plain(value)  # type: ignore[no-any-return]

    def _holds_tuples(self) -> bool:
        zero, one = self.zero, self.one
        return isinstance(zero, tuple) and isinstance(one, tuple) and len(zero) == len(one)

    def _array(self, values: Array) -> Array:
        """A new vector of checked elements, in the dtype that the kernels will use."""
        if (
            values.dtype == OBJECT
            or self._holds_tuples()
            or type(self)._element is not Algebra._element
        ):
            values = self._each_element(values)
        elements.refuse_nan(values)
        return elements.convert(values, self._dtype_for(values))

    def _each_element(self, values: Array) -> Array:
        checked = np.empty(len(values), OBJECT)
        for index, value in enumerate(values.tolist()):
            try:
                checked[index] = self._element(value)
            except BadElementError as error:
                raise BadElementError(str(error), index) from None
        return checked

    def _dtype_for(self, values: Array) -> DType:
        if self.dtype is not None:
            return elements.shaped_like(elements.plain(self.one), np.dtype(self.dtype))
        # A few results show whether the operations stay within the type of their arguments.
        constants = [elements.plain(self.zero), elements.plain(self.one)]
        dtype = elements.infer_dtype(constants, values)
        if dtype == OBJECT:
            return dtype
        sample = constants + values[:: max(1, len(values) // 3)].tolist()
        for operation, a, b in product((self.add, self.mul), sample, sample):
            with suppress(Exception), np.errstate(all="ignore"):
                result = elements.plain(operation(a, b))
                constants.append(
                    float(result) if type(result) is int and dtype.kind == "f" else result
                )
        return elements.infer_dtype(constants, values)

    def _encodings(self, arrays: list[Array], narrow: bool) -> list[Encoding]:
        """Exact encodings of these elements, fastest first. The last one cannot saturate."""
        return [UNCHANGED]

    def _divergent_vertex(self, size: int, entries: Callable[[], Any]) -> int | None:
        """A vertex whose cycles have no sum, where rounding could hide that from `star`."""
        return None

    def _examples(self) -> list[T]:
        """A few elements, for quick tests of how the operations behave."""
        found = [self.zero, self.one]
        if all(isinstance(x, int | float) and not isinstance(x, bool) for x in found):
            guesses: list[Any] = [1, 2, 3, 0.5, 0.25, -1, -2]
            found += list(filter(self._seems_element, guesses))[:3]
        found.append(self.add(self.one, self.one))
        return [x for i, x in enumerate(found) if not any(elements.same(x, y) for y in found[:i])]

    def _seems_element(self, x: Any) -> bool:
        """Whether a number is a fair guess, where `zero` and `one` are numbers too."""
        s: Any = self
        low, high = sorted((s.zero, s.one))
        whole = isinstance(low, int) and isinstance(high, int)
        with suppress(Exception):
            if whole and isinstance(x, float):  # 0 and 1 may stand for 0.0 and 1.0, or for bits
                plausible = low < x < high and s._dtype_for(np.array([x])).kind == "f"
                return plausible and s.add(x, x / 2) == s.add(x / 2, x) in (x, x / 2)
            bit_mask = whole and (low, high) == (-1, 0) and s.mul(s.one, x) == x > 0
            return bool(low < x < high or bit_mask)
        return False

    def _strategy(self) -> SearchStrategy[T] | None:
        """The Hypothesis strategy that a built-in brings to the law check."""
        return None


class Defined(Algebra[T]):
    """A semiring put together from its members."""

    def __init__(self, **members: Any) -> None:
        for operation in ("add", "mul", "star", "equal", "lift"):
            given = members.get(operation)
            if not callable(given) and (given is not None or operation in ("add", "mul")):
                raise InputError(f"`{operation}` must be a function, not {quote(given)}")
        members["properties"] = _checked_properties(members["properties"] or ())
        _check_dtype(members["dtype"], members["zero"], members["one"])
        for optional in ("star", "equal", "lift"):
            if members[optional] is None:
                del members[optional]
        vars(self).update(members)

    @property
    def name(self) -> str:
        return str(vars(self)["name"])

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Defined) and _same_attributes(self, other)

    def __hash__(self) -> int:
        return hash(self.name)


def _checked_properties(words: Iterable[str]) -> frozenset[str]:
    chosen = frozenset([words] if isinstance(words, str) else words)
    for word in chosen.difference(PROPERTIES):
        raise InputError(f"unknown property {word!r}; choose from {', '.join(PROPERTIES)}")
    return chosen


def _check_dtype(dtype: Any, zero: Any, one: Any) -> None:
    if dtype is None:
        return
    try:
        constants = elements.objects([elements.plain(zero), elements.plain(one)])
        elements.convert(constants, elements.shaped_like(constants[1], np.dtype(dtype)))
    except (TypeError, ValueError) as error:
        raise InputError(f"dtype {dtype!r} cannot hold zero and one: {error}") from None


def define(
    name: str,
    *,
    zero: T,
    one: T,
    add: Callable[[T, T], T],
    mul: Callable[[T, T], T],
    star: Callable[[T], T] | None = None,
    dtype: Any = None,
    equal: Callable[[T, T], bool] | None = None,
    lift: Callable[[Any, Any, Any], T] | None = None,
    properties: Iterable[str] = (),
) -> Algebra[T]:
    """Make a semiring from functions. `Semiring` describes each member."""
    optional = {"star": star, "dtype": dtype, "equal": equal, "lift": lift}
    return Defined(
        name=name, zero=zero, one=one, add=add, mul=mul, properties=properties, **optional
    )


def complete(semiring: Semiring[T]) -> Algebra[T]:
    """Fill in the optional members of any object that follows the protocol."""
    if isinstance(semiring, Algebra):
        return semiring
    if isinstance(semiring, type) and not _is_namespace(semiring):
        name = semiring.__name__
        raise InputError(f"{name} is a class; pass an instance of it, such as {name}()")
    required = ("zero", "one", "add", "mul")
    if missing := [member for member in required if not hasattr(semiring, member)]:
        raise InputError(f"{quote(semiring)} is not a semiring: it has no {', '.join(missing)}")
    optional = ("star", "dtype", "equal", "lift", "properties")
    members = {member: getattr(semiring, member, None) for member in required + optional}
    name = getattr(semiring, "name", None) or getattr(semiring, "__name__", type(semiring).__name__)
    return Defined(name=name, **members)


def _is_namespace(cls: type) -> bool:
    """Whether a class serves as a semiring itself, through static or class methods."""
    found = next((vars(base)["add"] for base in cls.__mro__ if "add" in vars(base)), None)
    return isinstance(found, staticmethod | classmethod)


def same_semiring(a: object, b: object) -> bool:
    """Equal, or instances of one plain class with equal parameters."""
    if a is b or elements.same(a, b):
        return True
    plain_class = type(a) is type(b) and type(a).__eq__ is object.__eq__
    return plain_class and hasattr(a, "__dict__") and _same_attributes(a, b)


def _same_attributes(a: object, b: object) -> bool:
    ours, theirs = vars(a), vars(b)
    return ours.keys() == theirs.keys() and all(elements.same(ours[k], theirs[k]) for k in ours)
