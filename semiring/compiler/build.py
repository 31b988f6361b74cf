"""Compiles one kernel for one semiring and one signature, or loads it from disk."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaWarning

from semiring.compiler import cache, jit, thaw, tiles  # noqa: F401 (it adds to `thaw`)
from semiring.compiler.lowering import numba_type
from semiring.compiler.program import Program
from semiring.compiler.roles import Kernel
from semiring.compiler.snapshot import Snapshot, UncompilableError
from semiring.support.progress import notice

_alive: dict[Any, Any] = {}  # machine code is freed with its compile result


def compile_kernel(
    kernel: Kernel, program: Program | None, signature: tuple[Any, ...]
) -> Callable[..., Any]:
    """The kernel's entry point, which does not check its arguments against `signature`."""
    if numba.config.DISABLE_JIT:
        raise ImportError("NUMBA_DISABLE_JIT is set")
    frozen = Snapshot().freeze(kernel)
    key = repr((frozen.digest, program and program.digest, signature))
    with global_compiler_lock:
        if key not in _alive:
            portable = program is None or program.portable
            path = cache.path_for(kernel.__name__, key) if portable else None
            result = path and cache.load(path)
            if not result:
                with notice("semiring: compiling, which is done once for each kind of job"):
                    result = _compile(thaw.clone(frozen), program, signature)
                if path:
                    cache.save(path, result)
            _alive[key] = result
    entry_point: Callable[..., Any] = _alive[key].entry_point
    return entry_point


def _compile(function: Kernel, program: Program | None, signature: tuple[Any, ...]) -> Any:
    arguments = [
        types.int64 if array is None else types.Array(numba_type(array[0]), *array[1:])
        for array in signature
    ]
    if program:
        arguments.insert(0, jit.type_of(program))
    dispatcher = numba.njit(function, nogil=True, no_cfunc_wrapper=True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NumbaWarning)
            dispatcher.compile(tuple(arguments))
    except Exception as error:  # Numba raises many kinds on code that it cannot take
        if program is None:
            raise
        cause = program.untraced or f"Numba cannot compile it: {_cause(error)}"
        raise UncompilableError(cause) from error
    return dispatcher.overloads[tuple(arguments)]


def _cause(error: Exception) -> str:
    """The innermost complaint in Numba's nested report."""
    lines = [line.strip() for line in re.sub(r"\x1b\[\d*m", "", str(error)).splitlines()]
    starts = [i for i, line in enumerate(lines) if "Failed in nopython" in line]
    rest = [line for line in lines[starts[-1] + 1 if starts else 0 :] if line]
    if rest and "Resolution failure" in rest[0]:
        rest = [line for line in rest if "Error" in line]
    elif len(rest) > 1 and rest[1].startswith(">>>"):
        rest = [f"no version of {rest[1][4:]}"]
    return rest[0][:200] if rest else type(error).__name__
