"""What a function's code names and does, read once for all who need to know."""

from __future__ import annotations

import dis
import functools
import types
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """It covers the functions and comprehensions inside, too."""

    globals: tuple[str, ...]
    attributes: Mapping[str, set[str]]  # those read straight after each name
    handed_on: frozenset[str]  # names whose value is stored or passed, and so may be read anywhere
    instructions: frozenset[str]
    changed: tuple[str, ...]  # variables from outside
    asks_identity: bool  # other than of None


def _blocks(code: types.CodeType) -> list[types.CodeType]:
    nested = (c for c in code.co_consts if isinstance(c, types.CodeType))
    return [code, *(block for inner in nested for block in _blocks(inner))]


def names_in(code: types.CodeType) -> set[str]:
    """Of globals, attributes and imports. It is far quicker than `read`."""
    return {name for block in _blocks(code) for name in block.co_names}


def imports(code: types.CodeType) -> bool:
    return any(dis.opmap["IMPORT_NAME"] in block.co_code[::2] for block in _blocks(code))


@functools.lru_cache(maxsize=1024)
def read(code: types.CodeType) -> Reading:
    steps = [
        x for y in _blocks(code) for x in dis.get_instructions(y) if x.opname != "EXTENDED_ARG"
    ]
    attributes: dict[str, set[str]] = defaultdict(set)
    handed_on, changed, asks_identity, previous = set[str](), [], False, ""
    for before, step in zip(steps[-1:] + steps, steps, strict=False):
        op, name = step.opname, step.argval
        if op in ("LOAD_ATTR", "LOAD_METHOD"):
            attributes[previous].add(name)
        elif previous:
            handed_on.add(previous)
        if op == "STORE_GLOBAL" or (op == "STORE_DEREF" and name in code.co_freevars):
            changed.append(name)
        if op == "IS_OP":  # the compiler adds some, on its common constants
            is_none = (before.opname, before.argval) == ("LOAD_CONST", None)
            asks_identity |= step.is_jump_target or not (is_none or "COMMON" in before.opname)
        loads_name = "LOAD_" in op and "CONST" not in op
        if loads_name and isinstance(name, tuple):  # two loads in one instruction
            handed_on.add(name[0])
            name = name[-1]
        previous = name if loads_name and isinstance(name, str) else ""
    return Reading(
        tuple(sorted({x.argval for x in steps if x.opname == "LOAD_GLOBAL"})),
        dict(attributes),
        frozenset(handed_on),
        frozenset(x.opname for x in steps),
        tuple(changed),
        asks_identity,
    )
