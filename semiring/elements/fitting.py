"""The form that some values suggest, before the operations have their say."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from enum import Enum, Flag
from numbers import Number
from typing import Any

import numpy as np

from semiring.elements import forms
from semiring.elements.arrays import Array, objects
from semiring.elements.composites import Shaped
from semiring.elements.forms import MOST_MEMBERS, OBJECTS, Finite, Form, Record, UnfaithfulError
from semiring.elements.structure import DEEPEST, attributes, is_library, is_python_class


def members_of(enum: type[Enum]) -> list[Any]:
    if not issubclass(enum, Flag):
        return list(enum)
    members = [enum(0)]
    for flag in list(enum)[:16]:
        members += [member | flag for member in members]
    return members


def fitting(
    values: Array, otherwise: Callable[[Array], Form] = lambda _: OBJECTS, depth: int = 0
) -> Form:
    """`otherwise` is asked for a form wherever the values of a field are no machine numbers."""
    kinds = set(map(type, values))
    if type(None) in kinds and len(kinds) > 1:
        return forms.nullable(
            fitting(objects([x for x in values if x is not None]), otherwise, depth)
        )
    example = values[0]
    found: Form = OBJECTS
    if isinstance(example, Enum) and len(kinds) == 1:
        members = members_of(type(example))
        found = Finite.of(members) if len(members) <= MOST_MEMBERS else OBJECTS
    elif isinstance(example, Number | np.generic):
        found = forms.of_numbers(values)
    elif kinds == {np.ndarray}:
        return Shaped.of(values)
    elif len(kinds) == 1 and depth <= DEEPEST and (like := _layout(example)):
        with suppress(UnfaithfulError):
            columns = like.columns(values)
            return forms.record((fitting(x, otherwise, depth + 1) for x in columns), like)
    return otherwise(values) if found == OBJECTS else found


def _layout(example: Any) -> Record | None:
    kind, names = type(example), tuple(attributes(example))
    if isinstance(example, tuple):
        return Record((OBJECTS,) * len(example), kind) if example and not names else None
    plain_class = all(base is object or is_python_class(base) for base in kind.__mro__)
    if names and plain_class and not is_library(kind) and not hasattr(example, "__array__"):
        return Record((OBJECTS,) * len(names), kind, names)
    return None
