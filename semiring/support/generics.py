"""A type variable with a default, so that `Path` alone is a type, as `Path[float]` is."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Element = TypeVar("Element", covariant=True, default=Any)
else:
    from typing import TypeVar

    Element = TypeVar("Element", covariant=True)
