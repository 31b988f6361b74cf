"""Reachability."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring.extend import Algebra, Array, ElementError, plain, quote


@dataclass(frozen=True)
class Boolean(Algebra[bool]):
    """(or, and): is there a path? Any number but 0 counts as true."""

    lawful = True
    zero = False
    one = True
    dtype = "bool"
    carrier = (False, True)
    properties = frozenset({"commutative", "idempotent", "selective", "absorptive", "cancellative"})
    measures = ()

    def add(self, a: bool, b: bool) -> bool:
        return a | b

    def mul(self, a: bool, b: bool) -> bool:
        return a & b

    def star(self, a: bool) -> bool:
        return True

    def as_element(self, value: Any) -> bool:
        value = plain(value)
        if not isinstance(value, numbers.Real) or value != value:
            raise ElementError(f"{quote(value)} is neither true nor false")
        return bool(value)

    def as_array(self, values: Array) -> Array:
        if values.dtype.kind in "biu" or (values.dtype.kind == "f" and not np.isnan(values).any()):
            return values.astype(bool)
        return super().as_array(values)
