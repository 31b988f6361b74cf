"""The memory that machine code shares with Python during one call.

    frame = [ used | capacity | the items | `_deoptimise` | words… | operands… ]

The first three describe the pool of lists. An operation whose guard fires leaves its operands at
the end and calls `_deoptimise`, which applies the Python function and puts the result in place of
the first.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from semiring.compiler.program import Program
from semiring.elements.arrays import Array
from semiring.elements.forms import Form
from semiring.tracing.circuits import OPERATIONS, TESTS

USED, CAPACITY, ITEMS, DEOPTIMISE, WORDS = range(5)
BY_NUMBER = tuple(OPERATIONS)

_running = threading.local()


class DeoptimisedError(Exception):
    """The Python function raised an error, which its frame holds."""


@ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
def _deoptimise(operation: int) -> int:
    frame: Frame = _running.frame
    try:
        return frame.apply(BY_NUMBER[operation])
    except BaseException as error:
        frame.error = error
        return -1


_ADDRESS = ctypes.cast(_deoptimise, ctypes.c_void_p).value or 0


class Frame:
    def __init__(self, program: Program, form: Form, operations: Callable[[], Any]) -> None:
        self._form, self._operations, self._first = form, operations, WORDS + len(program.words)
        self.memory = (ctypes.c_int64 * (self._first + program.dtype.itemsize))()
        self.memory[DEOPTIMISE : self._first] = [_ADDRESS, *program.words]
        self.address = ctypes.addressof(self.memory)
        self.error: BaseException | None = None

    def call(self, code: Callable[..., Any], *arguments: Any) -> Any:
        outer, _running.frame = getattr(_running, "frame", None), self
        try:
            return code(self.address, *arguments)
        except DeoptimisedError:
            assert self.error
            raise self.error from self.error.__cause__
        finally:
            _running.frame = outer

    def apply(self, name: str) -> int:
        cells: Array = np.frombuffer(
            memoryview(self.memory), self._form.dtype, OPERATIONS[name], 8 * self._first
        )
        with (s := self._operations()).arithmetic():
            result = getattr(s, name)(*self._form.unpack(cells))
        if name in TESTS:
            return bool(result)
        cells[:1] = self._form.box(result)
        return 0
