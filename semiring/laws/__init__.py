"""Checks the semiring laws with Hypothesis. In a test suite, `assert laws.check(S)` is enough."""

from typing import TYPE_CHECKING, Any

from semiring.laws.report import Counterexample, Report

__all__ = ["Counterexample", "Report", "check"]

if TYPE_CHECKING:
    from semiring.laws.checker import check
else:

    def __getattr__(name: str) -> Any:
        """A closure tries the laws too, and must not wait for Hypothesis to load."""
        if name != "check":
            raise AttributeError(f"module 'semiring.laws' has no attribute {name!r}")
        from semiring.laws.checker import check

        return check

    def __dir__() -> list[str]:
        return __all__
