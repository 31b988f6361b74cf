"""Sets and wide integers as words of bits, and carried objects as their places, inside a trace."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np

from semiring.elements.composites import Bitset, Interned, Subsets
from semiring.elements.forms import Form, UnfaithfulError
from semiring.tracing import symbols
from semiring.tracing.containers import OPERATORS, Container, looked_up
from semiring.tracing.primitives import Converter
from semiring.tracing.symbols import INT, Symbol, Tape


def _constant(tape: Tape, form: Form, value: Any) -> list[Symbol]:
    """One that the form lacks is noted, so that the job can be tried in a form that has it."""
    try:
        return list(map(tape.symbol, form.flatten(value)))
    except UnfaithfulError:
        tape.missing.append((form, value))
        tape.refuse(f"it uses a {type(value).__name__} that is not like those of the elements")


class Traced:
    """What it has no rule for, it refuses, unless the real thing would raise too."""

    _tape: Tape
    __array_ufunc__ = None

    def _example(self) -> Any:
        raise NotImplementedError

    def _refuse(self, *_: object) -> NoReturn:
        kind = type(self._example()).__name__
        self._tape.refuse(f"it does more with a {kind} than compare, choose or combine it")

    def __getattr__(self, name: str) -> Any:
        getattr(self._example(), name)
        self._refuse()

    def __copy__(self, _: object = None) -> Any:
        return self

    __deepcopy__ = __copy__


for _name in *OPERATORS, "__hash__", "__iter__", "__len__", "__getitem__", "__str__", "__format__":
    setattr(Traced, _name, Traced._refuse)


class Words(Traced):
    """An integer of any width."""

    def __init__(self, form: Bitset, words: Iterable[Symbol]) -> None:
        self._form, self._words = form, list(words)
        self._tape = self._words[0].tape

    def _example(self) -> Any:
        return self._form.build([0] * self._form.width)

    @classmethod
    def words_of(cls, tape: Tape, form: Bitset, x: Any) -> list[Symbol]:
        if isinstance(x, Words) and x._form == form:
            return x._words
        if isinstance(x, Symbol) and x.kind <= INT and not isinstance(form, Subsets):
            word = symbols.in_a_word(symbols.cast(x, INT))
            return [word, *[operator.rshift(word, 63)] * (form.width - 1)]
        if isinstance(x, Symbol | Traced):
            tape.refuse("it mixes sets, wide integers and other values")
        return _constant(tape, form, x.__wrapped__ if isinstance(x, Container) else x)

    def _with(self, apply: Callable[[Any, Any], Any], other: Any) -> Any:
        theirs = self.words_of(self._tape, self._form, other)
        return type(self)(self._form, map(apply, self._words, theirs))

    def _selected(self, condition: Symbol, other: Any) -> Any:
        return self._with(functools.partial(symbols.select, symbols.truth(condition)), other)

    def _is_empty(self) -> Symbol:
        return symbols.compare("eq", functools.reduce(operator.or_, self._words), 0)

    def _count(self) -> Symbol:
        counts = (self._tape.make("ctpop", INT, word, bits=8) for word in self._words)
        return symbols.in_a_word(functools.reduce(operator.add, counts))

    def _is_like(self, other: Any) -> bool:
        return isinstance(other, Words | Symbol | int)

    def __bool__(self) -> bool:
        return not self._is_empty()

    def __eq__(self, other: Any) -> Any:
        if isinstance(other, float):
            self._refuse()
        return self._is_like(other) and self._with(operator.xor, other)._is_empty()

    def __ne__(self, other: Any) -> Any:
        found = self == other
        return symbols.negation(found) if isinstance(found, Symbol) else not found

    def __invert__(self) -> Any:
        return self._with(operator.xor, -1)

    def bit_count(self) -> Symbol:
        self._tape.deoptimise_if(self._words[-1] < 0)
        return self._count()

    __hash__ = Traced._refuse


def _less(x: Any, y: Any) -> Any:
    return x & operator.xor(y, -1)


class TracedSet(Words):
    _form: Subsets
    __invert__ = Traced._refuse

    def _is_like(self, other: Any) -> bool:
        return isinstance(other, TracedSet | set | frozenset)

    def _each(self, apply: Callable[[Any, Any], Any], *others: Any) -> Any:
        given = (x if isinstance(x, Traced) else frozenset(x) for x in others)
        return functools.reduce(lambda x, y: x._with(apply, y), given, self)

    union = functools.partialmethod(_each, operator.or_)
    intersection = functools.partialmethod(_each, operator.and_)
    difference = functools.partialmethod(_each, _less)
    symmetric_difference = functools.partialmethod(_each, operator.xor)
    copy = functools.partialmethod(_each, operator.or_)

    def issubset(self, other: Any) -> Any:
        return self.difference(other)._is_empty()

    def issuperset(self, other: Any) -> Any:
        return self._each(lambda x, y: _less(y, x), other)._is_empty()

    def isdisjoint(self, other: Any) -> Any:
        return self.intersection(other)._is_empty()

    __le__, __ge__ = issubset, issuperset

    def __lt__(self, other: Any) -> Any:
        return self.issubset(other) & (self != other)

    def __gt__(self, other: Any) -> Any:
        return self.issuperset(other) & (self != other)

    def __sub__(self, other: Any) -> Any:
        return self._with(_less, other)

    def __rsub__(self, other: Any) -> Any:
        return self._with(lambda x, y: _less(y, x), other)

    def _in_place(self, _: object) -> Any:
        """That would change a set that others hold. A frozenset gets the plain operator."""
        return self._refuse() if self._form.kind is set else NotImplemented

    def __contains__(self, member: Any) -> bool:
        return member in self._form.places and not self.isdisjoint([member])

    def _comes_before(self, other: Any, flipped: bool) -> Any:
        found: Any = False
        for x, y in reversed(
            list(zip(self._words, self.words_of(self._tape, self._form, other), strict=True))
        ):
            odd = operator.xor(x, y)
            has_first = operator.ne(operator.and_(odd, -odd) & (y if flipped else x), 0)
            found = symbols.select(odd == 0, found, has_first)
        return found


for _name in "and", "or", "xor":
    for _side in "", "r":
        _apply = functools.partialmethod(Words._with, getattr(operator, f"__{_name}__"))
        setattr(Words, f"__{_side}{_name}__", _apply)
for _name in "and", "or", "xor", "sub":
    setattr(TracedSet, f"__i{_name}__", TracedSet._in_place)


class Carried(Traced):
    """One of the members of an `Interned` form."""

    def __init__(self, form: Interned, place: Symbol) -> None:
        self._form, self._place, self._tape = form, place, place.tape

    def _example(self) -> Any:
        if len(set(map(type, self._form.members))) > 1:
            self._tape.refuse("it looks into a field whose values are of several types")
        return self._form.members[0]

    @classmethod
    def place_of(cls, tape: Tape, form: Interned, x: Any) -> Symbol:
        if isinstance(x, Carried) and x._form == form:
            return x._place
        if isinstance(x, Symbol | Traced):
            tape.refuse("it mixes carried objects and other values")
        return _constant(tape, form, x.__wrapped__ if isinstance(x, Container) else x)[0]

    def _selected(self, condition: Symbol, other: Carried) -> Any:
        theirs = self.place_of(self._tape, self._form, other)
        return Carried(self._form, symbols.select(symbols.truth(condition), self._place, theirs))

    def _table(self, function: Callable[[Any], Any]) -> Symbol:
        values = np.array(list(map(function, self._form.members)))
        if values.dtype == bool and np.count_nonzero(~values) == 1:
            return symbols.negation(self._place == int(values.argmin()))
        return looked_up(np.resize(values, 1 << len(values).bit_length()), self._place)

    def __bool__(self) -> bool:
        return bool(self._table(bool))

    def _count(self) -> Symbol:
        return self._table(len)

    def __eq__(self, other: Any) -> Any:
        return other is not None and self._place == self.place_of(self._tape, self._form, other)

    def __ne__(self, other: Any) -> Any:
        return other is None or symbols.negation(self == other)

    def _compared(self, apply: Callable[[Any, Any], Any], other: Any) -> Any:
        if not self._form.ordered:
            self._refuse()
        return apply(self._place, self.place_of(self._tape, self._form, other))

    def _comes_before(self, other: Any, flipped: bool) -> Any:
        if not isinstance(self._example(), str):
            self._refuse()
        return self._compared(operator.gt if flipped else operator.lt, other)

    __hash__ = Traced._refuse


for _name in "lt", "le", "gt", "ge":
    _apply = functools.partialmethod(Carried._compared, getattr(operator, _name))
    setattr(Carried, f"__{_name}__", _apply)


def _set_rule(kind: type, subsets: Subsets) -> Converter:
    def convert(*given: Any) -> Any:
        if given and isinstance(given[0], TracedSet):
            return given[0] if kind is given[0]._form.kind else given[0]._refuse()
        made = kind(*given)
        if subsets.kind is not kind:
            return made
        return TracedSet(subsets, Words.words_of(symbols.current.get(), subsets, made))

    return Converter(kind, convert)


def rules(subsets: Subsets | None) -> dict[Any, Any]:
    """For the builtins that would otherwise look inside."""
    made: dict[Any, Any] = {kind: _set_rule(kind, subsets) for kind in (set, frozenset) if subsets}
    return made | {len: lambda x: x._count() if isinstance(x, TracedSet | Carried) else len(x)}
