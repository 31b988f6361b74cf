"""Choosing a method by its estimated cost."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from semiring.closure import (
    blocked,
    elimination,
    floyd,
    iteration,
    relaxation,
    search,
    spanning,
    squaring,
    topological,
)
from semiring.closure.method import ClosureJob, Method, Solver
from semiring.errors import InputError, check_choice
from semiring.storage import Sparse
from semiring.support.text import counted

# Elimination is last: the cost of its best rival limits how long it may look for an order.
METHODS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (
        floyd,
        blocked,
        squaring,
        spanning,
        search,
        iteration,
        relaxation,
        topological,
        elimination,
    )
}
# An editor offers these, and a type checker still takes any text, as from a command line.
MethodName = (
    Literal[
        "auto",
        "floyd",
        "blocked",
        "squaring",
        "spanning",
        "search",
        "iteration",
        "relaxation",
        "topological",
        "elimination",
    ]
    | str
)
SMALL = 12  # vertices


@dataclass(frozen=True)
class Plan:
    """How a closure would be computed.

    `estimates` holds rough seconds for each method that could serve, and `objections` the reason
    against each of the others.
    """

    method: str
    reason: str
    estimates: Mapping[str, float]
    objections: Mapping[str, str]

    def __repr__(self) -> str:
        lines = [f"  {name:12} about {seconds:.2g} s" for name, seconds in self.estimates.items()]
        lines += [f"  {name:12} no: {reason}" for name, reason in self.objections.items()]
        return "\n".join([f"{self.method}: {self.reason}", *lines])


def check_method(name: str) -> None:
    check_choice("method", name, ("auto", *METHODS))


def shortcut(job: ClosureJob) -> tuple[str, str] | None:
    """A method that needs no weighing, and why.

    For one row of a large sparse graph, weighing the methods would take a good share of the time.
    """
    is_one_row = job.rows == 1 and job.n > 1000 and isinstance(job.steps, Sparse)
    is_bounded = job.limit is not None and isinstance(job.steps, Sparse)
    if is_bounded and not search.METHOD.why_not(job) and job.steps.engine.has("selective"):
        return "search", "a search can stop at the limit"
    if (is_one_row or job.parents) and job.is_acyclic:
        return "topological", "an acyclic graph needs just one pass"
    if (is_one_row or job.parents) and not search.METHOD.why_not(job):
        return "search", "one row needs just one search"
    if job.parents:
        return "relaxation", "paths need their edges multiplied in order"
    if job.n <= SMALL or (job.rows == job.n and floyd.is_small_table(job.steps)):
        return "floyd", f"the simplest will do for {counted(job.n, 'vertex', 'vertices')}"
    return None


def prepared(job: ClosureJob, name: str = "auto") -> tuple[Method, Solver]:
    """A method that hands some of its job on, or gives up, finds the best of the others."""
    method = choose(job, name)

    def rivals(part: ClosureJob) -> Solver:
        best = plan(part, thorough=False, but={method.name, "topological"}).method
        return METHODS[best].prepare(replace(part, rivals=None))

    job.rivals = rivals
    return method, method.prepare(job)


def choose(job: ClosureJob, name: str) -> Method:
    check_method(name)
    if name == "auto":
        return METHODS[found[0] if (found := shortcut(job)) else plan(job, thorough=False).method]
    if objection := METHODS[name].why_not(job):
        raise InputError(f"method {name!r} does not apply: {objection}. Use method 'auto'")
    return METHODS[name]


def plan(job: ClosureJob, thorough: bool = True, but: Collection[str] = ()) -> Plan:
    """Unless `thorough`, a method that is beaten on cost is not checked any further."""
    estimates: dict[str, float] = {}
    objections: dict[str, str] = {}
    for name, method in METHODS.items():
        best = min(estimates.values(), default=math.inf)
        cost = math.inf if name in but else method.cost(job, best)
        if (thorough or cost < best) and (objection := method.why_not(job)):
            objections[name] = objection
        elif cost < math.inf:
            estimates[name] = cost
        else:
            objections[name] = method.too_costly
    estimates = dict(sorted(estimates.items(), key=lambda item: item[1]))
    if not but and (found := shortcut(job)):
        return Plan(*found, estimates, objections)
    sizes = (
        counted(job.rows, "row"),
        counted(job.n, "vertex", "vertices"),
        counted(job.edges, "edge"),
    )
    reason = "the least estimated time for {} of a graph with {} and {}".format(*sizes)
    return Plan(next(iter(estimates), "elimination"), reason, estimates, objections)
