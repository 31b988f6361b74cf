"""Runs kernels for one semiring: as machine code where that pays, and else as plain Python."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra, complete, same_semiring
from semiring.algebra.elements import OBJECT, Array, DType
from semiring.algebra.lists import Lists
from semiring.algebra.protocol import Semiring
from semiring.compiler import pooled
from semiring.compiler import program as operations
from semiring.compiler.dispatch import (
    HUGE,
    Program,
    compile_mode,
    describe,
    is_large,
    is_tiny,
    machine_code,
)
from semiring.compiler.roles import Kernel, holds_elements, is_written, roles
from semiring.compiler.snapshot import UncompilableError
from semiring.errors import warn
from semiring.storage.fronts import Cells, Pool, Ragged
from semiring.support import progress as reporting
from semiring.support.memory import aligned, require_memory
from semiring.support.threads import in_threads

T = TypeVar("T")

LIST_STEPS = 40  # an operation on two lists takes about so many on numbers
_HANDLE = np.dtype(np.int64)
_freeze_once = lru_cache(maxsize=256)(operations.freeze)
_warned: list[object] = []


class Engine:
    """A semiring and the dtype of its elements, or of their items if they are lists.

    An engine freezes the semiring when it first needs machine code. So each public operation
    starts with `renewed()`, and sees any edit made since the last.
    """

    def __init__(self, semiring: Semiring[Any], dtype: DType, flipped: bool = False) -> None:
        self.semiring = semiring
        self.algebra: Algebra[Any] = complete(semiring)
        self.dtype = dtype
        self.ragged = isinstance(self.algebra, Lists)
        self.flipped = flipped and not self.algebra._has("commutative")
        self._large_job = False
        self._pool_growth = 4

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.semiring, self.dtype, self.flipped)

    def renewed(self) -> Engine:
        return Engine(self.semiring, self.dtype, self.flipped)

    @cached_property
    def opposite(self) -> Engine:
        """The engine for transposes: (A·B)ᵀ is Bᵀ·Aᵀ with the factors of each product swapped."""
        if self.algebra._has("commutative"):
            return self
        return Engine(self.semiring, self.dtype, not self.flipped)

    @cached_property
    def of_items(self) -> Engine:
        """The engine for single items of the lists, or this one if there are no lists."""
        if isinstance(self.algebra, Lists):
            return Engine(self.algebra._item, self.dtype, self.flipped)
        return self

    # Cells.

    @property
    def cell_bytes(self) -> int:
        """Roughly what one stored element takes."""
        size = 32 if self.dtype == OBJECT else self.dtype.itemsize
        return 8 + size if self.ragged else size

    def require_room(self, shape: tuple[int, ...], copies: float = 1) -> None:
        size = math.prod(shape) * self.cell_bytes * copies
        require_memory(size, f"a dense {' × '.join(f'{n:,}' for n in shape)} matrix")

    def cells(self, values: Array) -> Cells:
        """Cells for elements that are known to be valid."""
        if self.ragged:
            return Ragged.from_tuples(values, lambda items: items.astype(self.dtype))
        return values.astype(self.dtype, copy=False)

    def full(self, shape: tuple[int, ...], element: Any) -> Cells:
        self.require_room(shape)
        if self.ragged:
            one = self.cells(elements.objects([element]))
            return Ragged(np.full(shape, one.handles[0]), one.pool)
        cells = np.empty(shape, self.dtype)
        cells[...] = elements.boxed(element, self.dtype)
        return cells

    def zeros(self, shape: tuple[int, ...]) -> Cells:
        return self.full(shape, self.algebra.zero)

    def uninitialised(self, shape: tuple[int, ...]) -> Cells:
        self.require_room(shape)
        return Ragged.empty(shape, self.dtype) if self.ragged else aligned(shape, self.dtype)

    def nonzero(self, cells: Cells) -> Array:
        if self.ragged:
            return np.asarray(cells.handles != pooled.ZERO)
        zero = self.algebra.zero
        if self.dtype == OBJECT:
            found = (not elements.same(x, zero) for x in cells.flat)
            return np.fromiter(found, bool, cells.size).reshape(cells.shape)
        return np.asarray(cells != elements.boxed(zero, self.dtype))

    # Running kernels.

    @cached_property
    def program(self) -> Program | str:
        """The frozen semiring, or the reason why there can be none."""
        freeze = _freeze_once if self.algebra._is_sealed() else operations.freeze
        return freeze(self.algebra, self.dtype, self.flipped)

    def expect(self, work: float) -> None:
        """Announce a job. If it is large, even its short kernel calls are worth compiling."""
        if is_large(work):
            self._large_job = self.of_items._large_job = True

    def will_compile(self, work: float) -> bool:
        """Announce a job, and say whether its kernels are likely to run as machine code."""
        self.expect(work)
        return self._large_job and isinstance(self.program, Program)

    def each(self, do: Callable[[Any], T], parts: Sequence[Any], work: float, task: str) -> None:
        """Do independent parts of a job: on every core if they run as machine code."""
        if self.will_compile(work) and len(parts) > 1 and work >= 10 * HUGE:
            in_threads(do, parts, task)
        else:
            if work >= HUGE and isinstance(self.program, str):
                self._warn_once(self.program)
            reporting.each(task, parts, do)

    def run(self, kernel: Kernel, *arguments: Any, work: float) -> Any:
        code = None
        if not is_tiny(work * (LIST_STEPS if self.ragged and self._large_job else 1)):
            try:
                code = self._compiled(kernel, arguments, work)
            except UncompilableError as error:
                if work >= HUGE or (self._large_job and self.dtype != OBJECT):
                    self._warn_once(str(error))
        if code is None:
            return self._interpret(kernel, arguments)
        if self.ragged:
            return self._run_pooled(code, roles(kernel), arguments)
        pairs = zip(roles(kernel), arguments, strict=True)
        return code(0, *(self._scratch(x) if role == "Scratch" else x for role, x in pairs))

    def _scratch(self, shape: tuple[int, ...]) -> Array:
        self.require_room(shape)
        cells = aligned(shape, self.dtype)
        cells[...] = elements.boxed(self.algebra.zero, self.dtype)
        return cells

    def compiles(self, kernel: Kernel, *arguments: Any) -> bool:
        return self.obstacle(kernel, *arguments) is None

    def obstacle(self, kernel: Kernel, *arguments: Any) -> str | None:
        """Compile a kernel now. Returns the reason if that cannot be done."""
        if compile_mode() == "never":
            return "SEMIRING_COMPILE is never"
        try:
            self._compiled(kernel, arguments, HUGE)
        except UncompilableError as error:
            return str(error)
        return None

    def _compiled(self, kernel: Kernel, arguments: Sequence[Any], work: float) -> Any:
        if isinstance(self.program, str):
            raise UncompilableError(self.program)
        signature = tuple(map(self._describe, roles(kernel), arguments))
        return machine_code(kernel, self.program, signature, work, self._large_job)

    def _describe(self, role: str, argument: Any) -> Any:
        if role == "Scratch":
            return _HANDLE if self.ragged else self.dtype, len(argument), "C"
        if not holds_elements(role):
            return describe(argument)
        assert argument.dtype == self.dtype
        if self.ragged:
            return _HANDLE, argument.ndim, "C"
        return (self.dtype, argument.ndim, "A") if role.endswith("View") else describe(argument)

    def _warn_once(self, reason: str) -> None:
        if compile_mode() != "never" and not any(same_semiring(self.semiring, s) for s in _warned):
            _warned.append(self.semiring)
            warn(f"{self.algebra.name} runs as plain Python, which is slow at this size: {reason}")

    @cached_property
    def _interpreted(self) -> Any:
        return operations.interpreted(
            self.algebra, OBJECT if self.ragged else self.dtype, self.flipped
        )

    def _interpret(self, kernel: Kernel, arguments: Sequence[Any]) -> Any:
        s, passed = self._interpreted, []
        for role, argument in zip(roles(kernel), arguments, strict=True):
            if role == "Scratch":
                passed.append(np.empty(argument, OBJECT))
                passed[-1].fill(s.zero)
            else:
                with np.errstate(invalid="ignore"):  # an output may be uninitialised
                    passed.append(argument.astype(OBJECT) if holds_elements(role) else argument)
        with np.errstate(over="ignore", invalid="ignore"):
            result = kernel(s, *passed)
            for role, argument, values in zip(roles(kernel), arguments, passed, strict=True):
                if is_written(role):
                    argument[...] = self.cells(values)
        return result

    def _run_pooled(self, code: Any, uses: Sequence[str], arguments: Sequence[Any]) -> Any:
        pairs = list(zip(uses, arguments, strict=True))
        needed = 4096 + sum(x.count() + x.size for role, x in pairs if holds_elements(role))
        needed += sum(math.prod(x) for role, x in pairs if role == "Scratch")
        while True:
            header, pool = self._new_pool(needed * self._pool_growth)
            passed = [
                pool.append(x)
                if holds_elements(role)
                else np.zeros(x, _HANDLE)
                if role == "Scratch"
                else x
                for role, x in pairs
            ]
            header[:] = pool.used, len(pool.items)
            try:
                result = code(header.ctypes.data, *passed)
            except pooled.PoolFullError:
                self._pool_growth = max(self._pool_growth, 4 * len(pool.items) // needed)
                continue
            pool.used = int(header[0])
            for (role, argument), handles in zip(pairs, passed, strict=True):
                if is_written(role):
                    argument[...] = Ragged(handles, pool)
            return result

    def _new_pool(self, capacity: int) -> tuple[Array, Pool]:
        size = pooled.HEADER_BYTES + capacity * self.dtype.itemsize
        require_memory(size / 2, "the lists of this computation")
        memory = np.empty(size, np.uint8)
        items = memory[pooled.HEADER_BYTES :].view(self.dtype)
        items[0] = self.algebra.one[0]
        return memory[: pooled.HEADER_BYTES].view(np.int64), Pool(items, used=1)


def checked_cells(semiring: Semiring[Any], values: Array) -> tuple[Engine, Cells]:
    """Take in a vector of a user's values. Raises `BadElementError` at the first bad one."""
    algebra = complete(semiring)
    cells: Cells = algebra._array(values)
    if isinstance(algebra, Lists):
        item = algebra._item
        cells = Ragged.from_tuples(cells, lambda items: items.astype(item._dtype_for(items)))
    return Engine(semiring, cells.dtype), cells
