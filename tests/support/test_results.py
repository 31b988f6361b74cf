"""Results as text."""

from dataclasses import dataclass

from semiring.extend import Result


def test_a_result_may_have_any_fields():
    @dataclass
    class Census(Result):
        vertices: tuple
        edges: int
        cycle: None = None

    assert str(Census(("a", "b"), 3)) == "vertices: a, b; edges: 3; cycle: None"
