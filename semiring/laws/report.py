"""What a law check found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from semiring.laws.rules import Law
from semiring.support.text import counted, html_facts, legible, printable, shorten, show

ADVICE = "Give the semiring a `carrier`, or give the check a Matrix, a list or a strategy"

_ONE_SIDED = {
    "right": "it is left distributive, so the sums over all paths to a vertex can still be found: "
    "repeat x = b + A @ x until it settles. A closure may need both sides",
    "left": "it is right distributive, so the sums over all paths from a vertex can still be "
    "found: repeat x = b + x @ A until it settles. A closure may need both sides",
}


def _exact(value: Any) -> str:
    if names := isinstance(value, tuple) and getattr(value, "_fields", None):
        fields = (f"{name}={_exact(x)}" for name, x in zip(names, value, strict=True))
        return f"{type(value).__name__}({', '.join(fields)})"
    return shorten(repr(value) if isinstance(value, str) else show(value, digits=17), 200)


@dataclass(frozen=True, repr=False)
class Counterexample:
    """The elements a, b, c that break a law, with both of its sides, or the error they raise."""

    elements: tuple[Any, ...]
    left: Any
    right: Any
    error: Exception | None
    _law: Law

    def __repr__(self) -> str:
        given = ", ".join(
            f"{name} = {_exact(x)}" for name, x in zip("abc", self.elements, strict=False)
        )
        left, right = self._law.left, self._law.right
        if self.error:
            raised = printable(f"{type(self.error).__name__}: {self.error}")
            action = f"comparing {left} with {right}" if right else left
            return f"with {given}, {action} raises {raised}"
        contrast = f"but {right} = {_exact(self.right)}" if right else f"which {self.right}"
        return f"with {given}: {left} = {_exact(self.left)}, {contrast}"


@dataclass(frozen=True, repr=False)
class Report:
    """True if no law failed. `undeclared` names the properties that held without being declared.

    It is not `conclusive` if there was next to nothing to try. It is `proved` if the laws hold in
    every case of a finite carrier.
    """

    name: str
    strategy: str
    passed: tuple[str, ...]
    failures: Mapping[str, Counterexample]
    undeclared: tuple[str, ...]
    conclusive: bool = True
    proved: bool = False

    @property
    def ok(self) -> bool:
        """Whether no law failed."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def _verdict(self) -> str:
        checked = counted(len(self.passed) + len(self.failures), "law")
        outcome = f"all {checked} hold" if self.ok else f"{len(self.failures)} of {checked} FAILED"
        if self.ok and not self.conclusive:
            return f"Inconclusive, with next to nothing to try. {show(self.name)}: no law failed"
        return f"{show(self.name)}: {outcome}" + ", and are proved for every case" * self.proved

    def _facts(self) -> dict[str, str]:
        facts = {f"✗ {law}": repr(example) for law, example in self.failures.items()}
        broken = [side for side in _ONE_SIDED if f"mul is {side} distributive" in self.failures]
        if len(broken) == 1 and not any(
            "add" in law or "associative" in law for law in self.failures
        ):
            facts["One side holds"] = _ONE_SIDED[broken[0]]
        if self.undeclared:
            facts["Not declared, but true of these elements"] = ", ".join(self.undeclared)
        if self.failures and self.strategy.startswith("derived"):
            return facts | {"Elements": f"{self.strategy}. Are some not elements? {ADVICE}"}
        return facts | {"Elements": self.strategy + ("" if self.conclusive else f". {ADVICE}")}

    def __repr__(self) -> str:
        facts = (f"  {name}: {fact}" for name, fact in self._facts().items())
        return legible("\n".join([self._verdict(), *facts]))

    def _repr_html_(self) -> str:
        return html_facts(self._verdict(), self._facts())
