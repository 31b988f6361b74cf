"""Handing cells to a kernel: as objects to plain Python, or as flat arrays to machine code."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from semiring.compiler import frames, pooled
from semiring.compiler.dispatch import Code, Signature, describe, patiently
from semiring.compiler.roles import Kernel, holds_elements, is_written, roles
from semiring.runtime.ragged import Pool, Ragged
from semiring.support.lazy import lazy
from semiring.support.memory import aligned, require_memory

if TYPE_CHECKING:
    from semiring.runtime.engine import Engine


class Call:
    """A kernel with `leading` arguments that it only reads, made ready once for many calls."""

    def __init__(
        self, engine: Engine, kernel: Kernel, code: Code | None, leading: Sequence[Any]
    ) -> None:
        self.engine, self.kernel, self.code = engine, kernel, code
        self._leading = list(zip(roles(kernel), leading, strict=False))
        self._roles = roles(kernel)[len(leading) :]
        self.is_direct = bool(code and not engine.holds_lists)  # it works on the arrays themselves
        if code and self.is_direct:
            self._bound = code.bound(*leading)

    @classmethod
    def signature(cls, engine: Engine, kernel: Kernel, arguments: Sequence[Any]) -> Signature:
        """The arrays that machine code will get for these arguments."""
        found = []
        for role, x in zip(roles(kernel), arguments, strict=True):
            has_cells = role == "Scratch" or holds_elements(role)
            found.append(cls._cells(engine, role, x) if has_cells else describe(x))
        return tuple(found)

    @staticmethod
    def _cells(engine: Engine, role: str, x: Any) -> tuple[Any, ...]:
        if role == "Scratch":
            return engine.dtype, len(x), "C"
        return engine.dtype, x.ndim, "C" if x.flags.c_contiguous and "View" not in role else "A"

    def __call__(self, *arguments: Any, work: float = 0) -> Any:
        pairs = list(zip(self._roles, arguments, strict=True))
        if self.code is None:
            return self._interpret(pairs)
        return patiently(lambda: self._execute(pairs), work * self.engine.steps)

    def _execute(self, pairs: list[tuple[str, Any]]) -> Any:
        passed = [self._scratch(x) if role == "Scratch" else x for role, x in pairs]
        if self.engine.program.is_plain:  # type: ignore[union-attr]
            return self._bound(0, *passed)
        return self._frame().call(self._bound, *passed)

    def ready(self, *arguments: Any) -> Callable[[], Any]:
        """For one thread's many short calls on the same arrays, which are checked only once."""
        if not (self.code and self.is_direct):
            return partial(self, *arguments)
        every = [argument for _, argument in self._leading]
        return partial(self._frame().call, self.code.bound(*every, *arguments))

    def _scratch(self, shape: tuple[int, ...]) -> Any:
        self.engine.require_room(shape)
        cells = aligned(shape, self.engine.dtype)
        cells[...] = self.engine.zero
        return cells

    def _frame(self) -> frames.Frame:
        items = self.engine.of_items
        upright = items.opposite if items.flipped else items  # machine code swaps the factors
        return frames.Frame(self.engine.program, items.form, lambda: upright.interpreted)  # type: ignore[arg-type]

    def _as_objects(self, role: str, argument: Any) -> Any:
        if role == "Scratch":
            scratch = np.empty(argument, object)
            scratch.fill(self.engine.interpreted.zero)
            return scratch
        return self.engine.elements(argument) if holds_elements(role) else argument

    @lazy
    def _objects(self) -> list[Any]:
        return [self._as_objects(*pair) for pair in self._leading]

    def _interpret(self, pairs: list[tuple[str, Any]]) -> Any:
        s = self.engine.interpreted
        with s.arithmetic():
            passed = [self._as_objects(*pair) for pair in pairs]
            result = self.kernel(s, *self._objects, *passed)
            for (role, argument), values in zip(pairs, passed, strict=True):
                if is_written(role):
                    argument[...] = self.engine.cells(values)
        return result


class ListCall(Call):
    """Machine code gets handles into one pool, and runs again in a larger one if that fills."""

    @staticmethod
    def _cells(engine: Engine, role: str, x: Any) -> tuple[Any, ...]:
        return np.dtype(np.int64), len(x) if role == "Scratch" else x.ndim, "C"

    @lazy
    def _local(self) -> threading.local:
        return threading.local()

    def _execute(self, pairs: list[tuple[str, Any]]) -> Any:
        engine, frame = self.engine, self._frame()
        needed = 4096 + sum(_room(*pair) for pair in pairs)
        while True:
            pool, bound = self._pool(needed * engine.pool_growth)
            passed = [_handles(pool, *pair) for pair in pairs]
            frame.memory[:3] = [pool.used, len(pool.items), pool.items.ctypes.data]
            try:
                result = frame.call(bound, *passed)
            except pooled.PoolFullError:
                engine.pool_growth *= 4
                continue
            pool.used = frame.memory[frames.USED]
            for (role, argument), handles in zip(pairs, passed, strict=True):
                if is_written(role):
                    argument[...] = Ragged(handles, pool)
            return result

    def _pool(self, room: int) -> tuple[Pool, Any]:
        """Each thread keeps one that starts with `one` and the leading arguments."""
        assert self.code
        pool, bound, kept = getattr(self._local, "ready", (None, None, 0))
        if pool is None or len(pool.items) < kept + room:
            room += sum(_room(*pair) for pair in self._leading)
            require_memory(room * self.engine.dtype.itemsize / 2, "the lists of this computation")
            pool = Pool(np.empty(room, self.engine.dtype), used=1)
            pool.items[:1] = self.engine.of_items.ones((1,))
            bound = self.code.bound(*(_handles(pool, *pair) for pair in self._leading))
            pool, bound, kept = self._local.ready = pool, bound, pool.used
        pool.used = kept
        return pool, bound


class Repeated:
    """Many short calls with the same `leading` arguments, which are compiled once they add up."""

    def __init__(self, engine: Engine, kernel: Kernel, *leading: Any) -> None:
        self._leading, self.call = leading, engine.Call(engine, kernel, None, leading)

    def __call__(self, *arguments: Any, work: float) -> Any:
        if (call := self.call).code is None:
            engine, kernel = call.engine, call.kernel
            if code := engine.code(kernel, (*self._leading, *arguments), work):
                call = self.call = engine.Call(engine, kernel, code, self._leading)
        return call(*arguments)


def _room(role: str, argument: Any) -> int:
    if holds_elements(role):
        return int(argument.count() + argument.size)
    return math.prod(argument) if role == "Scratch" else 0


def _handles(pool: Pool, role: str, argument: Any) -> Any:
    if holds_elements(role):
        return pool.append(argument)
    return np.zeros(argument, np.int64) if role == "Scratch" else argument
