"""What the semirings on an interval of the real line share."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from semiring.extend import (
    UNCHANGED,
    Algebra,
    Array,
    ElementError,
    Encoding,
    InputError,
    Job,
    close,
    convert,
    objects,
    plain,
    quote,
)

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

LARGEST = float(np.finfo(np.float64).max)
EXACT_FLOATS = 2**53
NO_NAN = "nan is not a weight; write None or the semiring's zero for no edge"


@dataclass(frozen=True, repr=False)
class Interval(Algebra[float]):
    """A semiring whose elements are the numbers from `_range[0]` to `_range[1]`."""

    lawful = True
    dtype: Any = "float64"

    _range: ClassVar[tuple[float, float]]
    _domain: ClassVar[str]
    _typical: ClassVar[tuple[float, float]] = (-8, 40)
    _rounding: ClassVar[float] = 0.0  # how far two orders of summation may differ
    _largest_whole: ClassVar[int] = EXACT_FLOATS  # larger integers stay Python's own

    def __post_init__(self) -> None:
        if self.dtype == "float64" and isinstance(self.dtype, str):
            return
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
        if all(abs(x) < EXACT_FLOATS and x == int(x) for x in (a, b)):
            return False
        return close(a, b, self._rounding and (1e-5 if self.dtype == "float32" else self._rounding))

    def as_element(self, value: Any) -> float:
        value = plain(value)
        if not issubclass(type(value), float | int | numbers.Real | Decimal):
            raise ElementError(f"{quote(value)} is not a real number")
        if value != value:
            raise ElementError(NO_NAN)
        if not self._range[0] <= value <= self._range[1]:
            raise ElementError(
                f"{quote(value)} is outside {self.name}, whose elements are {self._domain}"
            )
        exact = self.dtype == "object" or isinstance(value, int)
        return value if exact else float(value)

    def as_array(self, values: Array) -> Array:
        if values.dtype.kind not in "biuf":
            values = objects([self._at(index, x) for index, x in enumerate(values.tolist())])
            vast = any(type(x) is int and abs(x) > self._largest_whole for x in values)
        elif values.size:
            for index in (int(values.argmin()), int(values.argmax())):  # either finds a NaN
                self._at(index, values[index])
            vast = (
                values.dtype.kind in "iu"
                and max(int(values.max()), -int(values.min())) > self._largest_whole
            )
        else:
            vast = False
        if vast:  # a whole float would round the integers that it meets
            return objects([int(x) if x % 1 == 0 else x for x in values.tolist()])
        return convert(values, np.dtype(self.dtype))

    def _at(self, index: int, value: Any) -> float:
        try:
            return self.as_element(value)
        except ElementError as error:
            raise ElementError(str(error), index) from None

    def encodings(self, job: Job) -> Sequence[Encoding]:
        return [UNCHANGED]

    def carrier(self) -> SearchStrategy[float]:
        """A Hypothesis strategy that draws elements, for the law check."""
        from hypothesis import strategies as st

        low, high = (int(4 * end) for end in self._typical)
        quarters = st.integers(low, high).map(lambda k: k / 4)
        return quarters | st.sampled_from([self.zero, self.one])


def are_floats(job: Job) -> bool:
    return all(array.dtype.kind == "f" for array in job.arrays)


def extent(values: Array) -> tuple[float, float]:
    """The least and the greatest finite value, or (∞, −∞) if there is none."""
    low, high = values.min(initial=math.inf), values.max(initial=-math.inf)
    if low == -math.inf:
        low = values.min(initial=math.inf, where=values > -math.inf)
    if high == math.inf:
        high = values.max(initial=-math.inf, where=values < math.inf)
    return float(low), float(high)
