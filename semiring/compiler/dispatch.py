"""Deciding whether to compile a kernel, and the only way into its machine code."""

from __future__ import annotations

import operator
import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from semiring.compiler.program import Program
from semiring.compiler.roles import Kernel
from semiring.compiler.snapshot import UncompilableError
from semiring.elements.arrays import Array
from semiring.errors import SemiringError, check_choice, warn
from semiring.support.memory import without_collection
from semiring.support.text import shorten
from semiring.support.threads import interruptibly

# Work is counted in steps of a kernel's inner loop, about a microsecond each in plain Python.
TINY = 1_000  # not worth a look at what is compiled already
LARGE = 30_000  # worth compiling, once Numba is loaded
HUGE = 300_000  # worth loading Numba, in one job or in many
SLOW = 20_000_000  # could keep Ctrl-C waiting

Signature = tuple[Any, ...]

_loaded: dict[Any, Code | UncompilableError] = {}
_interpreted: Counter[Any] = Counter()
_without_numba: list[str] = []  # why, once that is found


def compile_mode() -> str:
    mode = os.environ.get("SEMIRING_COMPILE") or "auto"
    if mode != "auto":
        check_choice("SEMIRING_COMPILE", mode, ("auto", "always", "never"))
    return "never" if _without_numba else mode


def why_never() -> str:
    return (
        f"Numba cannot be used: {_without_numba[0]}"
        if _without_numba
        else "SEMIRING_COMPILE is never"
    )


def is_loaded() -> bool:
    return "semiring.compiler.jit" in sys.modules


def is_large(work: float) -> bool:
    """Whether one job of this size is worth machine code."""
    if (mode := compile_mode()) != "auto":
        return mode == "always"
    return work >= (LARGE if is_loaded() else HUGE)


def describe(argument: Any) -> Any:
    """What a compiled kernel has to know about an array or an integer."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, "C" if argument.flags.c_contiguous else "A"
    operator.index(argument)
    return None


class Code:
    """Machine code, which would misread an argument that is not what it was compiled for."""

    def __init__(self, entry: Callable[..., Any], name: str, signature: Signature) -> None:
        self._entry, self._name, self._signature = entry, name, signature

    def bound(self, *leading: Any) -> Callable[..., Any]:
        """A function of the frame's address, or None, and the other arguments. It checks those."""
        self._check(leading, self._signature[: len(leading)])
        others = self._signature[len(leading) :]

        def call(frame: int | None, *rest: Any) -> Any:
            if rest or others:
                self._check(rest, others)
            if frame is None:
                return self._entry(*leading, *rest)
            return self._entry(frame, *leading, *rest)

        return call

    def _check(self, arguments: Sequence[Any], signature: Signature) -> None:
        for argument, promised in zip(arguments, signature, strict=True):
            found = describe(argument)
            if found != promised and not (found and promised == (*found[:2], "A")):
                raise AssertionError(f"{self._name} takes {promised}, and was given {found}")


def machine_code(
    kernel: Kernel, program: Program | None, signature: Signature, work: float, eager: bool
) -> Code | None:
    """The compiled kernel, or None while plain Python is the quicker way to the answer."""
    key = kernel, program and program.digest, signature
    if key not in _loaded:
        if len(_interpreted) > 10_000:
            _interpreted.clear()
        _interpreted[key] += int(work)
        if not (eager or is_large(work) or _interpreted[key] >= HUGE):
            return None
        try:
            _loaded[key] = interruptibly(lambda: _compile(kernel, program, signature))
        except SemiringError:
            raise
        except Exception as error:  # Numba is off, missing, or not as we know it
            _without_numba.append(f"{type(error).__name__}: {shorten(str(error), 200)}")
            warn(f"all runs as plain Python, which is slow, as {why_never()}")
            return None
    if isinstance(code := _loaded[key], UncompilableError):
        raise UncompilableError(str(code))
    return code


def _compile(
    kernel: Kernel, program: Program | None, signature: Signature
) -> Code | UncompilableError:
    try:
        with without_collection():
            from semiring.compiler.build import compile_kernel

            return Code(compile_kernel(kernel, program, signature), kernel.__name__, signature)
    except UncompilableError as error:
        return error


def patiently(call: Callable[[], Any], work: float) -> Any:
    return interruptibly(call) if work >= SLOW else call()


def run(kernel: Kernel, *arguments: Array | int, work: float) -> Any:
    """Run a kernel that needs no semiring."""
    mode = compile_mode()
    if mode == "never" or (mode == "auto" and work < TINY):
        return kernel(*arguments)
    code = machine_code(kernel, None, tuple(map(describe, arguments)), work, eager=False)
    return patiently(lambda: code.bound()(None, *arguments), work) if code else kernel(*arguments)
