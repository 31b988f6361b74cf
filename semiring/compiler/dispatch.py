"""A frozen semiring, and the decision whether to compile a kernel for it."""

from __future__ import annotations

import operator
import os
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from semiring.algebra.elements import Array, DType
from semiring.compiler.roles import Kernel
from semiring.compiler.snapshot import Node, UncompilableError
from semiring.errors import check_choice
from semiring.support.threads import interruptibly

# Work is counted in steps of a kernel's inner loop, about a microsecond each in plain Python.
TINY = 1_000  # not worth a look at what is compiled already
LARGE = 30_000  # worth compiling, once Numba is loaded
HUGE = 300_000  # worth loading Numba, in one job or in many
SLOW = 20_000_000  # could keep Ctrl-C waiting


@dataclass(frozen=True)
class Program:
    """All that the machine code for one semiring is made from."""

    digest: str
    operations: dict[str, Node] = field(compare=False)
    dtype: DType = field(compare=False)
    pooled: bool = field(compare=False)  # elements are lists, and `dtype` is that of their items
    portable: bool = field(compare=False)


_loaded: dict[Any, Callable[..., Any] | UncompilableError] = {}
_interpreted: Counter[Any] = Counter()


def compile_mode() -> str:
    mode = os.environ.get("SEMIRING_COMPILE") or "auto"
    check_choice("SEMIRING_COMPILE", mode, ("auto", "always", "never"))
    return mode


def is_large(work: float) -> bool:
    """Whether one job of this size is worth machine code."""
    if (mode := compile_mode()) != "auto":
        return mode == "always"
    return work >= (LARGE if "semiring.compiler.jit" in sys.modules else HUGE)


def is_tiny(work: float) -> bool:
    mode = compile_mode()
    return mode == "never" or (mode == "auto" and work < TINY)


def machine_code(
    kernel: Kernel, program: Program | None, signature: tuple[Any, ...], work: float, eager: bool
) -> Callable[..., Any] | None:
    """The compiled kernel, or None while plain Python is the quicker way to the answer."""
    key = kernel, program, signature
    if key not in _loaded:
        if len(_interpreted) > 10_000:
            _interpreted.clear()
        _interpreted[key] += int(work)
        if not (eager or is_large(work) or _interpreted[key] >= HUGE):
            return None
        _loaded[key] = interruptibly(lambda: _compile(kernel, program, signature))
    if isinstance(code := _loaded[key], UncompilableError):
        raise UncompilableError(str(code))

    def call(*arguments: Any) -> Any:
        _check(kernel, signature, arguments[program is not None :])
        return interruptibly(lambda: code(*arguments)) if work >= SLOW else code(*arguments)

    return call


def _check(kernel: Kernel, signature: tuple[Any, ...], arguments: tuple[Any, ...]) -> None:
    """Machine code would misread an argument that is not what it was compiled for."""
    for promised, argument in zip(signature, arguments, strict=True):
        found = describe(argument)
        if found != promised and not (found and promised == (*found[:2], "A")):
            raise AssertionError(f"{kernel.__name__} takes {promised}, and was given {found}")


def _compile(
    kernel: Kernel, program: Program | None, signature: tuple[Any, ...]
) -> Callable[..., Any] | UncompilableError:
    from semiring.compiler.build import compile_kernel

    try:
        return compile_kernel(kernel, program, signature)
    except UncompilableError as error:
        return error


def describe(argument: Any) -> Any:
    """What a compiled kernel has to know about an array or an integer."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, "C" if argument.flags.c_contiguous else "A"
    operator.index(argument)
    return None


def run(kernel: Kernel, *arguments: Array | int, work: float) -> Any:
    """Run a kernel that needs no semiring."""
    code = None
    if not is_tiny(work):
        code = machine_code(kernel, None, tuple(map(describe, arguments)), work, eager=False)
    return (code or kernel)(*arguments)
