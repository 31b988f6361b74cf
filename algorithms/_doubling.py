"""The centre by Algorithm 1 of Shinn and Takaoka: O(log n) Boolean products, and no distances."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from algorithms._connectivity import edges_at, links, no_center
from algorithms._distances import sides
from algorithms._weights import is_unweighted
from semiring import Boolean, InputError, Matrix, TooLargeError
from semiring.extend import Array, Label, quote

Reach = Matrix[Boolean]
Watch = Callable[[str, int, Reach, Array], None]  # phase, steps, what they reach, who covers
MOST_EXPANDED = 40_000
NEEDS_SUMS = "it needs hops, or costs that add up as in MinPlus()"


def center(
    A: Matrix[Any], direction: str, watch: Watch | None = None
) -> tuple[tuple[Label, ...], Any]:
    n = A.shape[0]
    start, step = (links(A) ** 0, links(A)) if is_unweighted(A) else _unit_steps(A)

    def covering(reach: Reach) -> Array:
        """The vertices with a full row, a full column, or both. Added vertices do not count."""
        original = reach if reach.shape[0] == n else reach[:n, :n]
        full = [original.reduce(int(side), by="worst") for side in sides(direction)]
        return np.asarray(np.all(full, axis=0))

    def covers(phase: str, steps: int, reach: Reach) -> bool:
        who = covering(reach)
        if watch:
            watch(phase, steps, reach, who)
        return bool(who.any())

    found = _fewest_steps(start, start + step, covers)
    if found is None:
        raise no_center(links(A), direction)
    radius, reach = found
    vertices = tuple(A.row_labels[i] for i in np.flatnonzero(covering(reach)))
    return vertices, radius if is_unweighted(A) else A.semiring.mul(A.semiring.one, radius)


def _fewest_steps(
    reach: Reach, step: Reach, covers: Callable[[str, int, Reach], bool]
) -> tuple[int, Reach] | None:
    """The fewest steps after which some vertex covers the graph, and what they reach."""
    if covers("start", 0, reach):
        return 0, reach
    powers, exponent, power = [], 1, step
    while not covers("square", exponent, power):
        powers.append((exponent, power))
        exponent, power = 2 * exponent, power @ power
        if power == powers[-1][1]:
            return None
    if not powers:
        return 1, step
    short, reach = powers.pop()  # too few steps; the bisection adds all that stay too few
    for exponent, power in reversed(powers):
        further = reach @ power
        if not covers("bisect", short + exponent, further):
            short, reach = short + exponent, further
    reach = reach @ step
    covers("finish", short + 1, reach)
    return short + 1, reach


def _unit_steps(A: Matrix[Any]) -> tuple[Reach, Reach]:
    """What cost 0 reaches, and what cost 1 reaches, once each vertex has a chain of added ones.

    An edge of cost c leaves from the (c − 1)th vertex along the chain of its tail.
    """
    n, (tails, heads, costs) = A.shape[0], _whole_costs(A)
    chain = np.zeros(n, np.int64)
    np.maximum.at(chain, tails, costs - 1)
    if (size := n + int(chain.sum())) > MOST_EXPANDED:
        raise TooLargeError(
            f"method 'doubling' would expand these costs to over {MOST_EXPANDED:,} vertices; "
            "use method 'bounds'"
        )
    first = n + np.cumsum(chain) - chain
    added = np.arange(n, size)
    before = added - 1
    before[first[chain > 0] - n] = np.flatnonzero(chain)
    leaving = np.where(costs > 1, first[tails] + costs - 2, tails)

    paid = costs > 0
    free = edges_at(size, tails[~paid], heads[~paid]).closure()
    unit = edges_at(
        size, np.concatenate([before, leaving[paid]]), np.concatenate([added, heads[paid]])
    )
    return free, free @ unit @ free


def _whole_costs(A: Matrix[Any]) -> tuple[Array, Array, Array]:
    S, refusal = A.semiring, "method 'doubling' does not apply: {}. Use method 'bounds'"
    tails, heads, costs = A.entries().arrays()
    if not (isinstance(S.one, int | float) and S.one == 0 and S.add(1, 2) == 1):
        raise InputError(refusal.format(NEEDS_SUMS))
    if (wrong := (costs < 0) | (costs % 1 != 0)).any():
        i = int(wrong.argmax())
        edge = " → ".join(quote(A.row_labels[end[i]]) for end in (tails, heads))
        raise InputError(
            refusal.format(f"costs must be whole and not negative, and {edge} costs {costs[i]}")
        )
    # Every weight is a power of 1 just if a · 1 = a + 1 for each a that a path can weigh.
    longest = int(min(costs.max(initial=0) * A.shape[0], A.shape[0] + MOST_EXPANDED))
    if any(S.mul(a, 1) != a + 1 for a in range(longest)):
        raise InputError(refusal.format(NEEDS_SUMS))
    apart = tails != heads
    return tails[apart], heads[apart], np.minimum(costs[apart], MOST_EXPANDED + 1).astype(np.int64)
