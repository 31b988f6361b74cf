"""Regular expressions as trees: parsing, simplifying, printing and comparing them.

A tree is a one-character string, or a `Node` (operator, *operands). The constructors keep trees
in a normal form, which is what makes the set of derivatives finite.
"""

from __future__ import annotations

import re
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

Tree: TypeAlias = Any


class Node(tuple[Any, ...]):
    """Subtrees are shared, so what would take a walk over all of one is worked out once."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    @cached_property
    def text(self) -> str:
        return _text(self)

    @cached_property
    def nullable(self) -> bool:
        return self[0] == "*" or (any if self[0] == "|" else all)(map(nullable, self[1:]))


NOTHING: Tree = Node("|")
EMPTY: Tree = Node(".")
_TOKEN = re.compile(r"\(\?!\)|\(\?:|[*+?][+?]?|\\.|.", re.DOTALL)


def _operands(operator: str, tree: Tree) -> tuple[Tree, ...]:
    return tree[1:] if isinstance(tree, tuple) and tree[0] == operator else (tree,)


def _is_star(tree: Tree) -> bool:
    return isinstance(tree, tuple) and tree[0] == "*"


def either(*trees: Tree) -> Tree:
    options = {option for tree in trees for option in _operands("|", tree)}
    if EMPTY in options:  # 1 + x·x* = x*
        options = {_as_star(option) for option in options}
        if any(nullable(option) for option in options - {EMPTY}):
            options.remove(EMPTY)
    options -= {x for star in options if _is_star(star) for x in _operands("|", star[1])}
    return options.pop() if len(options) == 1 else Node(("|", *sorted(options, key=text)))


def _as_star(tree: Tree) -> Tree:
    parts = _operands(".", tree)
    if len(parts) > 1:
        for star, rest in ((parts[-1], parts[:-1]), (parts[0], parts[1:])):
            if _is_star(star) and _operands(".", star[1]) == rest:
                return star
    return tree


def sequence(*trees: Tree) -> Tree:
    parts: list[Tree] = []
    for tree in trees:
        for part in _operands(".", tree):
            if part == NOTHING:
                return NOTHING
            if not (parts and _is_star(part) and parts[-1] == part):
                parts.append(part)
    return parts[0] if len(parts) == 1 else Node((".", *parts))


def repeat(tree: Tree) -> Tree:
    options = (_as_star(x) for x in _operands("|", tree) if x != EMPTY)
    body = either(*(x[1] if _is_star(x) else x for x in options))
    return EMPTY if body == NOTHING else Node(("*", body))


def factored(a: Tree, b: Tree) -> Tree:
    """a | b, with what both begin or end with written once."""
    x, y = _operands(".", a), _operands(".", b)
    shortest = min(len(x), len(y))
    head = next((i for i in range(shortest) if x[i] != y[i]), shortest)
    tail = next((i for i in range(shortest - head) if x[-1 - i] != y[-1 - i]), shortest - head)
    while _inside_name(x[:head]):
        head -= 1
    while tail and _inside_name(x[: len(x) - tail]):
        tail -= 1
    middle = either(sequence(*x[head : len(x) - tail]), sequence(*y[head : len(y) - tail]))
    return sequence(*x[:head], middle, *x[len(x) - tail :])


def _inside_name(parts: tuple[Tree, ...]) -> bool:
    """Whether they stop partway through the name of an edge, such as <u,v>."""
    return next((part == "<" for part in reversed(parts) if part in ("<", ">")), False)


def nullable(tree: Tree) -> bool:
    """Whether the empty word matches."""
    return isinstance(tree, Node) and tree.nullable


def text(tree: Tree) -> str:
    """The tree in the syntax of `re`."""
    return tree.text if isinstance(tree, Node) else re.escape(tree)


def _text(tree: Tree) -> str:
    if tree == NOTHING:
        return "(?!)"
    operator, *operands = tree
    if operator == "*":
        return _atom(operands[0]) + "*"
    if operator == ".":
        return "".join(_atom(x) if _is_choice(x) else text(x) for x in operands)
    if EMPTY in operands:
        rest = [x for x in operands if x != EMPTY]
        return _atom(rest[0] if len(rest) == 1 else Node(("|", *rest))) + "?"
    return "|".join(map(text, operands))


def _is_choice(tree: Tree) -> bool:
    return isinstance(tree, tuple) and tree[0] == "|" and EMPTY not in tree


def _atom(tree: Tree) -> str:
    return text(tree) if isinstance(tree, str) else f"({text(tree)})"


@lru_cache(maxsize=1 << 12)
def parse(pattern: str) -> Tree:
    """Read literals, groups, |, *, + and ?. Raises `ValueError` on anything else."""
    groups: list[list[list[Tree]]] = [[[]]]  # each open group holds options, which hold parts
    for token in _TOKEN.findall(pattern):
        parts = groups[-1][-1]
        if token in ("(", "(?:"):
            groups.append([[]])
        elif token == ")" and len(groups) > 1:
            group = _group(groups.pop())
            groups[-1][-1].append(group)
        elif token == "|":
            groups[-1].append([])
        elif token in ("*+", "++", "?+"):
            raise ValueError(f"the possessive {token!r} is not supported here")
        elif token[0] in "*+?" and parts:  # a lazy one matches the same words
            x = parts.pop()
            parts.append(either(EMPTY, x) if token[0] == "?" else repeat(x))
            if token[0] == "+":
                parts[-1] = sequence(x, parts[-1])
        elif token == "(?!)":
            parts.append(NOTHING)
        elif token == "\\" or token[0] in ")*+?.[]{}^$" or token[1:].isalnum():
            raise ValueError(f"{token!r} is not supported here")
        else:
            parts.append(token[-1])
    if len(groups) > 1:
        raise ValueError("a group is never closed")
    return _group(groups[0])


def _group(options: list[list[Tree]]) -> Tree:
    return either(*(sequence(*parts) for parts in options))


def equivalent(a: Tree, b: Tree) -> bool:
    """Whether two trees match the same words, by Antimirov's partial derivatives."""
    pending, seen = [(frozenset({a}), frozenset({b}))], set()
    while pending:
        state = pending.pop()
        if state in seen or state[0] == state[1]:
            continue
        seen.add(state)
        if any(map(nullable, state[0])) != any(map(nullable, state[1])):
            return False
        left, right = ({move for tree in side for move in _moves(tree)} for side in state)
        for symbol in {symbol for symbol, _ in left | right}:
            x, y = (frozenset(rest for s, rest in side if s == symbol) for side in (left, right))
            pending.append((x, y))
    return True


@lru_cache(maxsize=1 << 14)
def _moves(tree: Tree) -> frozenset[tuple[str, Tree]]:
    """Each first symbol, with what must follow it."""
    if isinstance(tree, str):
        return frozenset({(tree, EMPTY)})
    operator, *operands = tree
    if operator == "|":
        return frozenset(move for option in operands for move in _moves(option))
    if operator == "*":
        return frozenset((symbol, sequence(rest, tree)) for symbol, rest in _moves(operands[0]))
    moves = set()
    for i, part in enumerate(operands, 1):
        moves |= {(symbol, sequence(rest, *operands[i:])) for symbol, rest in _moves(part)}
        if not nullable(part):
            break
    return frozenset(moves)
