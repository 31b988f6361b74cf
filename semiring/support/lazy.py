"""Values that are worked out when they are first needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):  # noqa: N801
    """As `cached_property`, which in Python 3.11 makes all instances wait for one slow lock."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self._name = compute, compute.__name__

    def __get__(self, instance: object, _: object = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._name] = self._compute(instance)
        return value


def remembered(memo: dict[Any, Any], name: object, make: Callable[[], T], key: object = None) -> T:
    """What `make` gives, which `memo` keeps under `name` for as long as `key` stays the same."""
    if (found := memo.get(name)) is None or found[0] != key:
        found = memo[name] = key, make()
    return found[1]
