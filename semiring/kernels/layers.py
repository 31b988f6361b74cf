"""From one distance for each capacity back to fronts."""

from __future__ import annotations

import numpy as np

from semiring.elements import Array


def steps_up(layered: Array, none: Array, lengths: Array, distances: Array, layers: Array) -> int:
    """List, for each row of `layered`, the layers whose distance the next layer does not match.

    `none[0]` is the distance of no path. Returns how many there are in all.
    """
    count, last = np.uint64(0), none[0]  # unsigned, so that indexing needs no test of the sign
    for cell in range(layered.shape[0]):
        before, here = count, layered[cell, 0]
        for layer in range(1, layered.shape[1]):
            above = layered[cell, layer]
            if above != here:
                distances[count], layers[count], here = here, layer - 1, above
                count += np.uint64(1)
        if here != last:
            distances[count], layers[count] = here, layered.shape[1] - 1
            count += np.uint64(1)
        lengths[cell] = count - before
    return int(count)
