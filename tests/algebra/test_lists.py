"""Subclasses of `Lists`."""

import pytest

from semiring import (
    DistanceFlow,
    DivergenceError,
    KBest,
    Matrix,
    MinPlus,
    backend,
)


@pytest.mark.filterwarnings("ignore:.*runs as plain Python")
@pytest.mark.parametrize("method", ["auto", "floyd", "elimination"])
def test_a_list_semirings_own_operations_are_used(method, compiled):
    class WithinReach(DistanceFlow):
        def mul(self, a, b):
            return tuple(pair for pair in super().mul(a, b) if pair[0] <= 2.5)

    class Short(KBest):
        def mul(self, a, b):
            return tuple(x for x in super().mul(a, b) if x <= 2)

    class Acyclic(KBest):
        def star(self, a):
            if a:
                raise DivergenceError("no cycles, please")
            return self.one

    line = Matrix.from_edges([(i, i + 1, (1.1, 7)) for i in range(40)], WithinReach())
    assert [v for _, v, _ in line.closure(sources=[0], method=method).entries()] == [0, 1, 2]
    assert "overrides `mul`" in backend(line).reason
    assert Matrix([[1]], Short(MinPlus(), 5)).closure(method=method)[0, 0] == (0, 1, 2)
    with pytest.raises(DivergenceError, match="no cycles, please"):
        Matrix([[1]], Acyclic(MinPlus(), 2)).closure(method=method)
