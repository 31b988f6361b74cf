"""Checks the semiring laws with Hypothesis. In a test suite, `assert laws.check(S)` is enough."""

from semiring.laws.checker import check
from semiring.laws.report import Counterexample, Report

__all__ = ["Counterexample", "Report", "check"]
