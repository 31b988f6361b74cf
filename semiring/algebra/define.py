"""Semirings that are put together from functions, or from the members of any object."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.protocol import PROPERTIES, Semiring
from semiring.elements.arrays import convert, objects, shaped_like
from semiring.elements.structure import plain, same
from semiring.errors import InputError
from semiring.support.text import quote

T = TypeVar("T")

_REQUIRED = ("zero", "one", "add", "mul")
_FUNCTIONS = ("add", "mul", "star", "equal", "lift", "mean")
_OTHERS = (
    "dtype",
    "carrier",
    "measures",
    "lawful",
    "as_element",
    "as_array",
    "encodings",
    "leaks",
    "star_by_leak",
)


class Defined(Algebra[T], frozen=True):
    def __init__(self, **members: Any) -> None:
        given = {k: v for k, v in members.items() if v is not None or k in _REQUIRED}
        vars(self).update(given, dtype=members["dtype"], properties=_words(members["properties"]))
        _check(self, _FUNCTIONS)

    @property
    def name(self) -> str:
        return str(vars(self)["name"])

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Defined) and _same_attributes(self, other)

    def __hash__(self) -> int:
        return hash(self.name)


class Adapted(Algebra[T]):
    """Reads each member from the user's object when it is needed, so that edits are seen."""

    def __init__(self, given: Semiring[T]) -> None:
        self.given = given
        _check(self, (name for name in _FUNCTIONS if name != "mean"))  # that may be its own data

    @property
    def name(self) -> str:
        name = getattr(self.given, "name", None) or getattr(self.given, "__name__", None)
        return str(name or type(self.given).__name__)

    @property
    def properties(self) -> frozenset[str]:  # type: ignore[override]
        return _words(getattr(self.given, "properties", None))

    def __repr__(self) -> str:
        return self.name


def _forwarded(name: str) -> property:
    default = vars(Algebra).get(name)

    def read(self: Adapted[Any]) -> Any:
        member = getattr(self.given, name, None)
        if not callable(default):
            return default if member is None else member
        return (
            member if callable(member) or (member and name in _FUNCTIONS) else default.__get__(self)
        )

    return property(read)


for _name in (*_REQUIRED, *_FUNCTIONS, *_OTHERS):
    setattr(Adapted, _name, _forwarded(_name))


def _words(words: Iterable[str] | None) -> frozenset[str]:
    chosen = frozenset([words] if isinstance(words, str) else words or ())
    for word in chosen.difference(PROPERTIES):
        raise InputError(f"unknown property {word!r}; choose from {', '.join(PROPERTIES)}")
    return chosen


def _check(s: Algebra[Any], functions: Iterable[str]) -> None:
    for name in functions:
        if not callable(given := getattr(s, name)) and (given is not None or name in _REQUIRED):
            raise InputError(f"`{name}` must be a function, not {quote(given)}")
    _words(s.properties)
    if s.dtype is not None:
        try:
            constants = objects([plain(s.zero), plain(s.one)])
            convert(constants, shaped_like(constants[1], np.dtype(s.dtype)))
        except (TypeError, ValueError) as error:
            raise InputError(f"dtype {s.dtype!r} cannot hold zero and one: {error}") from None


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
    carrier: Any = None,
    mean: Callable[[T, int], T] | None = None,
    lawful: bool = False,
) -> Algebra[T]:
    """Make a semiring from functions.

    Parameters
    ----------
    name : str
        For messages.
    zero, one : element
        The weights of no path at all, and of the empty path.
    add, mul : callable
        `add(a, b)` joins alternative paths, and `mul(a, b)` is `a` followed by `b`.
    star, dtype, equal, lift, properties, carrier, mean, lawful : optional
        `Semiring` describes each.

    Raises
    ------
    InputError
        If a function is none, a property is unknown, or `dtype` cannot hold `zero` and `one`.

    Examples
    --------
    >>> from semiring import Matrix, define
    >>> risk = define("risk", zero=1.0, one=0.0, add=min, mul=lambda a, b: a + (1 - a) * b)
    >>> Matrix.from_edges([("a", "b", 0.25), ("b", "c", 0.5)], risk).closure().at["a", "c"]
    0.625
    """
    if carrier is not None and not hasattr(carrier, "flatmap"):
        if not isinstance(carrier, Iterable):
            raise InputError(
                f"carrier must be a collection of elements or a strategy, not {quote(carrier)}"
            )
        carrier = carrier if hasattr(carrier, "__len__") else tuple(carrier)
    optional = {"star": star, "dtype": dtype, "equal": equal, "lift": lift, "mean": mean}
    optional |= {"properties": properties, "carrier": carrier, "lawful": bool(lawful) or None}
    return Defined(name=name, zero=zero, one=one, add=add, mul=mul, **optional)


def complete(semiring: Semiring[T]) -> Algebra[T]:
    """Any object that follows the protocol, with its optional members filled in."""
    if isinstance(semiring, Algebra):
        return semiring
    if isinstance(semiring, type) and not _is_namespace(semiring):
        name = semiring.__name__
        raise InputError(f"{name} is a class; pass an instance of it, such as {name}()")
    if missing := [member for member in _REQUIRED if not hasattr(semiring, member)]:
        raise InputError(f"{quote(semiring)} is not a semiring: it has no {', '.join(missing)}")
    return Adapted(semiring)


def as_given(s: Algebra[T]) -> Semiring[T]:
    """The object that was completed."""
    given: Any = s
    while isinstance(given, Adapted):
        given = given.given
    return given  # type: ignore[no-any-return]


def _is_namespace(cls: type) -> bool:
    """Whether a class serves as a semiring itself, through static or class methods."""
    found = next((vars(base)["add"] for base in cls.__mro__ if "add" in vars(base)), None)
    return isinstance(found, staticmethod | classmethod)


def same_semiring(a: object, b: object) -> bool:
    """Equal, or instances of one plain class with equal parameters."""
    if a is b or same(a, b):
        return True
    plain_class = type(a) is type(b) and type(a).__eq__ is object.__eq__
    return plain_class and hasattr(a, "__dict__") and _same_attributes(a, b)


def _same_attributes(a: object, b: object) -> bool:
    ours, theirs = vars(a), vars(b)
    return ours.keys() == theirs.keys() and all(
        ours[k] is theirs[k] or same(ours[k], theirs[k]) for k in ours
    )
