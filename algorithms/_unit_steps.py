"""Whole costs as unit edges, on which GC can count hops."""

from __future__ import annotations

from typing import Any

import numpy as np

from algorithms._connectivity import edges_at
from semiring import Boolean, InputError, Matrix, TooLargeError
from semiring.extend import Array, quote

Reach = Matrix[Boolean]
MOST_EXPANDED = 40_000
NEEDS_SUMS = "it needs hops, or costs that add up as in MinPlus()"


def unit_steps(A: Matrix[Any]) -> tuple[Reach, Reach]:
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
    if not (isinstance(S.one, int | float) and S.one == 0):
        raise InputError(refusal.format(NEEDS_SUMS))
    if (wrong := (costs < 0) | (costs % 1 != 0)).any():
        i = int(wrong.argmax())
        edge = " → ".join(quote(A.row_labels[end[i]]) for end in (tails, heads))
        raise InputError(
            refusal.format(f"costs must be whole and not negative, and {edge} costs {costs[i]}")
        )
    # Every weight is a power of 1 just if a · 1 = a + 1 for each a that a path can weigh.
    longest = int(min(costs.max(initial=0) * A.shape[0], A.shape[0] + MOST_EXPANDED))
    if any(S.mul(a, 1) != a + 1 or S.add(a, a + 1) != a for a in range(longest + 1)):
        raise InputError(refusal.format(NEEDS_SUMS))
    apart = tails != heads
    return tails[apart], heads[apart], np.minimum(costs[apart], MOST_EXPANDED + 1).astype(np.int64)
