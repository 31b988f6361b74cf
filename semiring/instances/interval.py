"""What the semirings on an interval of the real line share."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from semiring.algebra import elements
from semiring.algebra.base import Algebra
from semiring.algebra.elements import OBJECT, Array, BadElementError, DType
from semiring.errors import InputError
from semiring.support.text import quote

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

LARGEST = float(np.finfo(np.float64).max)


@dataclass(frozen=True, repr=False)
class Interval(Algebra[float]):
    """A semiring whose elements are the numbers from `_range[0]` to `_range[1]`."""

    dtype: Any = "float64"

    _range: ClassVar[tuple[float, float]]
    _domain: ClassVar[str]
    _typical: ClassVar[tuple[float, float]] = (-8, 40)
    _rounding: ClassVar[float] = 0.0  # how far two orders of summation may differ
    _largest_whole: ClassVar[int] = elements.EXACT_FLOATS  # larger integers stay Python's own

    def __post_init__(self) -> None:
        try:
            name = np.dtype(self.dtype).name
        except TypeError:
            name = repr(self.dtype)
        if name not in ("float32", "float64", "object"):
            raise InputError(
                f"{type(self).__name__} takes dtype float64, float32 or object, not {name}. "
                "Whole weights are exact as they are, and take narrow integers where that pays"
            )
        vars(self)["dtype"] = name
        if name == "object":  # a float here would turn every Fraction into a float
            for constant in ("zero", "one"):
                if math.isfinite(value := getattr(self, constant)):
                    vars(self)[constant] = int(value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({'' if self.dtype == 'float64' else repr(self.dtype)})"

    def equal(self, a: float, b: float) -> bool:
        if a == b:
            return True
        if all(abs(x) < elements.EXACT_FLOATS and x == int(x) for x in (a, b)):
            return False
        rounding = self._rounding and (1e-5 if self.dtype == "float32" else self._rounding)
        return elements.close(a, b, rounding)

    def _element(self, value: Any) -> float:
        value = elements.plain(value)
        if not isinstance(value, float | int | numbers.Real | Decimal):
            raise BadElementError(f"{quote(value)} is not a real number")
        if value != value:
            elements.refuse_nan(np.array([math.nan]))
        if not self._holds(value, value):
            raise BadElementError(f"{quote(value)} {self._outside()}")
        exact = self.dtype == "object" or isinstance(value, int)
        return value if exact else float(value)  # type: ignore[return-value]

    def _array(self, values: Array) -> Array:
        if values.dtype.kind not in "biuf":
            return super()._array(values)
        elements.refuse_nan(values)
        if values.size and not self._holds(float(values.min()), float(values.max())):
            wide = values.astype(float)
            outside = (wide < self._range[0]) | (wide > self._range[1])
            elements.refuse(outside, values, self._outside())
        return elements.convert(values, self._dtype_for(values))

    def _holds(self, least: Any, greatest: Any) -> bool:
        return bool(self._range[0] <= least and greatest <= self._range[1])

    def _outside(self) -> str:
        return f"is outside {self.name}, whose elements are {self._domain}"

    def _dtype_for(self, values: Array) -> DType:
        too_large = elements.has_integer_above(values, self._largest_whole)
        if too_large or elements.infer_dtype([0.0], values) == OBJECT:
            return OBJECT
        return np.dtype(str(self.dtype))

    def _examples(self) -> list[float]:
        return [self.zero, self.one, *(x for x in (1.0, 2.0, 3.0, 0.5) if x != self.one)]

    def _strategy(self) -> SearchStrategy[float]:
        from hypothesis import strategies as st

        low, high = (int(4 * end) for end in self._typical)
        quarters = st.integers(low, high).map(lambda k: k / 4)
        return quarters | st.sampled_from([self.zero, self.one])
