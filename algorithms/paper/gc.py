"""GC, the graph centre: Algorithm 1 of Shinn and Takaoka. O(log n) Boolean products."""

from __future__ import annotations

from collections.abc import Callable

from semiring import Boolean, Matrix

Reach = Matrix[Boolean]
Covers = Callable[[str, int, Reach], bool]  # a phase's name, a number of steps, what those reach


def gc(I: Reach, B: Reach, P: Covers) -> tuple[int, Reach] | None:  # noqa: E741
    """The radius, and what so many steps reach, in which the centres' rows are full.

    `I` is what no step reaches, and `B` what at most one does. `P` is the paper's test of whether
    some vertex covers the graph. The result is None if none ever does.
    """
    if P("start", 0, I):
        return 0, I
    power, beta = {1: B}, 1  # 1: B², B⁴, …, but only until one covers
    while not P("square", beta, power[beta]):
        power[2 * beta] = power[beta] @ power[beta]
        if power[2 * beta] == power[beta]:
            return None
        beta *= 2
    if beta == 1:
        return 1, B
    alpha = beta // 2  # 2: the squaring has done the first round
    C = power[alpha]  # 3
    while beta - alpha > 1:  # 4
        t = (alpha + beta) // 2  # 5
        r = (beta - alpha) // 2  # 6
        if P("bisect", t, further := C @ power[r]):  # 7
            beta = t  # 8
        else:  # 9
            alpha = t  # 10
            C = further  # 11
    C = C @ B  # 12
    P("finish", beta, C)
    return beta, C  # 13
