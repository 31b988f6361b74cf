"""The words that paths spell."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from semiring.extend import Algebra, ElementError, TooLargeError, quote, show

from .expressions import Tree, equivalent, factored, parse, repeat, sequence, text

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

SHORT, LONGEST = 500, 1_000_000


@dataclass(frozen=True)
class Regex(Algebra[str]):
    """Regular expressions, as strings that `re.fullmatch` takes.

    An edge spells its weight, literally. One with no weight spells "<u,v>".
    """

    lawful = True
    zero = "(?!)"
    one = ""
    dtype = "object"
    properties = frozenset({"idempotent"})
    measures = ()

    def add(self, a: str, b: str) -> str:
        return _written(factored(_tree(a), _tree(b)))

    def mul(self, a: str, b: str) -> str:
        return _written(sequence(_tree(a), _tree(b)))

    def star(self, a: str) -> str:
        return _written(repeat(_tree(a)))

    def equal(self, a: str, b: str) -> bool:
        """Whether both match the same words."""
        return a == b or equivalent(parse(a), parse(b))

    def lift(self, u: Any, v: Any, weight: Any) -> str:
        if weight is None:
            return re.escape(f"<{u},{v}>")
        return self.zero if weight == self.zero else re.escape(_word(weight))

    def as_element(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ElementError(f"{quote(value)} is not a string")
        try:
            return text(parse(value))
        except ValueError as error:
            raise ElementError(
                f"in {quote(value)}, {error}; use literals, groups, |, *, + and ?"
            ) from None

    def carrier(self) -> SearchStrategy[str]:
        """A Hypothesis strategy that draws elements, for the law check."""
        from hypothesis import strategies as st

        def compound(parts: SearchStrategy[str]) -> SearchStrategy[str]:
            binary = (st.builds(operation, parts, parts) for operation in (self.add, self.mul))
            return st.one_of(*binary, parts.map(self.star))

        return st.recursive(
            st.sampled_from([self.zero, self.one, "a", "b"]), compound, max_leaves=4
        )


def _word(weight: Any) -> str:
    return weight if isinstance(weight, str) else show(weight)


class _Parsed(str):
    """A long pattern, with the tree that would take too long to parse again."""

    tree: Tree

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def _tree(pattern: str) -> Tree:
    return pattern.tree if isinstance(pattern, _Parsed) else parse(pattern)


def _written(tree: Tree) -> str:
    pattern = text(tree)
    if len(pattern) > LONGEST:
        raise TooLargeError(
            f"a regular expression has passed {LONGEST:,} characters. They grow exponentially "
            "with the graph; use a smaller one, or ask for one pair with sources= and targets="
        )
    if len(pattern) > SHORT:
        pattern = _Parsed(pattern)
        pattern.tree = tree
    return pattern
