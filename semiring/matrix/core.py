"""`Matrix`: labels and operators."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import numpy as np

from semiring.algebra.base import same_semiring
from semiring.algebra.elements import Array, objects
from semiring.algebra.properties import require_selective
from semiring.algebra.protocol import Semiring
from semiring.closure import floyd, squaring
from semiring.closure.chooser import Plan
from semiring.closure.query import Query
from semiring.closure.star import Star
from semiring.closure.witness import best_path
from semiring.errors import DivergenceError, InputError, check_choice
from semiring.instances import Boolean
from semiring.matrix import incoming, indexing, outgoing
from semiring.matrix.display import Grid
from semiring.matrix.entries import Entries
from semiring.matrix.labels import Label, Labels
from semiring.matrix.paths import Path
from semiring.storage import (
    Block,
    Dense,
    Sparse,
    arithmetic,
    densified,
    entrywise,
    flipped,
    state,
)
from semiring.storage.encoded import decode, encode, encodings, exactly, on_one_engine
from semiring.storage.engine import checked_cells
from semiring.support.text import quote

S = TypeVar("S", bound=Semiring[Any])
S2 = TypeVar("S2", bound=Semiring[Any])
Vertices = Iterable[Hashable] | None


class Matrix(Generic[S]):
    """An immutable matrix over a semiring, with a label for each row and column.

    `data` is nested lists, a NumPy or masked array, a SciPy sparse array or a DataFrame. None, a
    masked or unstored entry, and the semiring's zero mean no edge; any other value is a weight.
    `labels` lists the vertices, or is a pair of lists for the rows and the columns.
    """

    __slots__ = ("__weakref__", "_columns", "_rows", "_stored")
    __array_ufunc__ = None  # NumPy's operators would compute in the wrong semiring

    def __init__(self, data: Any, semiring: S, labels: Any = None) -> None:
        if isinstance(data, Matrix):
            raise InputError("this is a Matrix already; to change its semiring, use .map(f, S)")
        self._stored, self._rows, self._columns = incoming.from_data(data, semiring, labels)

    @staticmethod
    def _of(block: Block, rows: Labels, columns: Labels) -> Matrix[Any]:
        matrix: Matrix[Any] = object.__new__(Matrix)
        matrix._stored, matrix._rows, matrix._columns = block, rows, columns
        return matrix

    @staticmethod
    def from_edges(
        edges: Iterable[Any], semiring: S2, labels: Vertices = None, directed: bool = True
    ) -> Matrix[S2]:
        """From (u, v, weight) triples, or (u, v) where none is needed. Parallel edges are added.

        Vertices are in the order of `labels`; else ascending if all are integers; else in order
        of first appearance.
        """
        return Matrix._of(*incoming.from_edges(edges, semiring, labels, directed))

    @staticmethod
    def zeros(shape: int | tuple[int, int], semiring: S2) -> Matrix[S2]:
        sizes = tuple(shape) if isinstance(shape, tuple | list) else (shape, shape)
        if len(sizes) != 2 or not all(isinstance(n, numbers.Integral) and n >= 0 for n in sizes):
            raise InputError(f"a shape is two whole numbers from 0 up, not {shape!r}")
        (engine, cells), nowhere = checked_cells(semiring, objects([])), np.zeros(0, np.int64)
        block = Sparse.from_entries(engine, (int(sizes[0]), int(sizes[1])), nowhere, nowhere, cells)
        return Matrix._of(block, *map(Labels.numbered, block.shape))

    @staticmethod
    def identity(n: int, semiring: S2) -> Matrix[S2]:
        return Matrix.zeros((n, n), semiring) ** 0

    @property
    def _block(self) -> Block:
        """The storage, on an engine that sees the semiring as it is now."""
        return self._stored.using(self._stored.engine.renewed())

    @property
    def semiring(self) -> S:
        return self._stored.engine.semiring  # type: ignore[return-value]

    @property
    def shape(self) -> tuple[int, int]:
        return self._stored.shape

    @property
    def labels(self) -> tuple[Label, ...]:
        """The vertices; or, where the two differ, (row_labels, column_labels)."""
        same = self._rows is self._columns or self.row_labels == self.column_labels
        return self.row_labels if same else (self.row_labels, self.column_labels)

    @property
    def row_labels(self) -> tuple[Label, ...]:
        return self._rows.as_tuple

    @property
    def column_labels(self) -> tuple[Label, ...]:
        return self._columns.as_tuple

    # Operators.

    def _with(self, other: Matrix[S]) -> tuple[Block, Block]:
        if not same_semiring(self.semiring, other.semiring):
            names = [m._stored.engine.algebra.name for m in (self, other)]
            names[1] = "another of that name" if names[0] == names[1] else names[1]
            raise InputError(
                "the semirings differ: {} and {}; convert one with .map()".format(*names)
            )
        ours, theirs = on_one_engine(self._block, other._stored)
        return ours, theirs

    def _check_shapes(self, agree: bool, action: str, other: Matrix[S]) -> None:
        if not agree:
            raise InputError(f"cannot {action} matrices of shapes {self.shape} and {other.shape}")

    def _vertices(self, action: str) -> Labels:
        if self.shape[0] != self.shape[1]:
            raise InputError(f"{action} needs a square matrix, and this has shape {self.shape}")
        return self._rows.shared_with(self._columns)

    def __add__(self, other: Matrix[S]) -> Matrix[S]:
        if not isinstance(other, Matrix):
            return NotImplemented
        self._check_shapes(self.shape == other.shape, "add", other)
        axes = self._rows.shared_with(other._rows), self._columns.shared_with(other._columns)
        return Matrix._of(arithmetic.add(*self._with(other)), *axes)

    def __matmul__(self, other: Matrix[S]) -> Matrix[S]:
        if not isinstance(other, Matrix):
            return NotImplemented
        self._check_shapes(self.shape[1] == other.shape[0], "multiply", other)
        inner = self._columns.shared_with(other._rows)
        # A square operand with no labels, such as the identity, takes them on both axes.
        rows = inner if self._unlabelled_square() else self._rows
        columns = inner if other._unlabelled_square() else other._columns
        return Matrix._of(arithmetic.exact_product(*self._with(other)), rows, columns)

    def _unlabelled_square(self) -> bool:
        return self.shape[0] == self.shape[1] and not (self._rows.given or self._columns.given)

    def __pow__(self, exponent: int) -> Matrix[S]:
        vertices = self._vertices("a power")
        if not isinstance(exponent, numbers.Integral) or exponent < 0:
            raise InputError(f"the exponent must be a whole number from 0 up, not {exponent!r}")
        power = exactly(lambda a: arithmetic.power(a, int(exponent)), self._block)
        return Matrix._of(power, vertices, vertices)

    def __eq__(self, other: object) -> bool:
        """The same semiring, labels and entries. Entries are compared by the semiring's `equal`."""
        if not isinstance(other, Matrix):
            return NotImplemented
        return (
            same_semiring(self.semiring, other.semiring)
            and self._rows.agrees(other._rows)
            and self._columns.agrees(other._columns)
            and entrywise.equal(*self._with(other), self._stored.engine.of_items.algebra.equal)
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    @property
    def T(self) -> Matrix[S]:  # noqa: N802
        return Matrix._of(self._stored.transposed(), self._columns, self._rows)

    # Entries.

    def __getitem__(self, key: Any) -> Any:
        """By position, as in NumPy: an element, a NumPy vector, or a `Matrix`."""
        found = indexing.select(self._stored, key)
        if not isinstance(found, indexing.Part):
            return found
        block = self._stored.take(found.rows, found.columns)
        rows = self._rows.take(found.rows) if self._rows.given else Labels.numbered(block.shape[0])
        columns = (
            self._columns.take(found.columns)
            if self._columns.given
            else Labels.numbered(block.shape[1])
        )
        return Matrix._of(block, rows, columns)

    @property
    def at(self) -> ByLabel:
        """`A.at[u, v]` is the entry with these labels."""
        return ByLabel(self)

    def entries(self, *, split: bool = False) -> Entries:
        """The non-zero entries as (u, v, weight). `split` gives each pair of a front its own."""
        return Entries(self._stored, self._rows, self._columns, split)

    def map(self, function: Callable[[Any], Any], semiring: S2) -> Matrix[S2]:
        """Apply `function` to each non-zero entry. It may return None to drop one."""
        block = incoming.mapped(self._stored, function, semiring, self._rows, self._columns)
        return Matrix._of(block, self._rows, self._columns)

    def reduce(self, axis: int, *, by: str = "sum") -> Array:
        """The sum of each column (axis 0) or row (axis 1); or `by` "product" or "worst"."""
        if axis not in (0, 1, -1, -2):
            raise InputError(f"axis must be 0 for columns or 1 for rows, not {axis!r}")
        check_choice("reduction", by, tuple(entrywise.REDUCTIONS))
        row = exactly(lambda a: entrywise.reduce(a, axis % 2, by), self._block)
        return entrywise.values(row.to_cells()[0])

    def at_least(self, threshold: Any, *, strict: bool = False) -> Matrix[Boolean]:
        """The entries that are as good as `threshold` (a + t = a), or with `strict`, better."""
        engine, cells = incoming.located_cells(
            self.semiring, objects([threshold]), lambda _: "the threshold"
        )
        block, limit = on_one_engine(self._block, Dense(engine, cells.reshape(1, 1)))
        passing = entrywise.at_least(block, limit.to_cells()[0], strict)
        return Matrix._of(passing, self._rows, self._columns)

    # Paths.

    def _query(
        self, sources: Vertices, targets: Vertices, through: Vertices, reflexive: bool
    ) -> tuple[Query, Labels, Labels]:
        vertices = self._vertices("a closure")
        chosen = [None if x is None else vertices.positions(x) for x in (sources, targets)]
        rows, columns = (
            vertices if x is None else Labels.checked(vertices.take(x).values) for x in chosen
        )
        passable = None if through is None else vertices.mask(through)
        return Query.closure(self._block, chosen[0], chosen[1], passable, reflexive), rows, columns

    def closure(
        self,
        *,
        sources: Vertices = None,
        targets: Vertices = None,
        through: Vertices = None,
        reflexive: bool = True,
        method: str = "auto",
    ) -> Matrix[S]:
        """A* = I + A + A² + …, the sum over all paths; or without `reflexive`, A⁺ = A + A² + ….

        `sources` and `targets` give only those rows and columns. `through` lists the vertices
        that a path may pass. `method` is "auto", "floyd", "blocked", "squaring", "elimination",
        "search" or "relaxation".
        """
        query, rows, columns = self._query(sources, targets, through, reflexive)
        with naming_divergence(self._rows):
            return Matrix._of(query.answer(method), rows, columns)

    def plan(
        self, *, sources: Vertices = None, targets: Vertices = None, through: Vertices = None
    ) -> Plan:
        """The method that `closure` would choose, and why."""
        return self._query(sources, targets, through, True)[0].plan()

    def steps(self, method: str = "floyd") -> Iterator[Matrix[S]]:
        """The matrix after each round of "floyd" or "squaring". The last is A⁺."""
        check_choice("method", method, ("floyd", "squaring"))
        vertices, block = self._vertices("a closure"), self._block
        engine, encoding = block.engine, encodings([block])[-1]
        start = densified(encode(block, encoding, engine), copy=True)
        with naming_divergence(vertices):
            for table in (floyd if method == "floyd" else squaring).rounds(start):
                yield Matrix._of(decode(table.copy(), encoding, engine), vertices, vertices)

    def path(self, u: Label, v: Label, *, through: Vertices = None) -> Path | None:
        """A best path from u to v, or None. The semiring must be selective."""
        vertices = self._vertices("a path")
        require_selective(
            self._stored.engine.algebra, "a best path", entrywise.sample(self._stored)
        )
        passable = None if through is None else vertices.mask(through)
        with naming_divergence(vertices):
            found = best_path(self._block, vertices.position(u), vertices.position(v), passable)
        return found and Path(vertices.take(np.array(found[0])).as_tuple, found[1])

    def solve(self, b: Matrix[S]) -> Matrix[S]:
        """A* B, the least solution of X = A X + B."""
        vertices = self._right_side(b)
        with naming_divergence(vertices):
            return Matrix._of(Query.solve(*self._with(b)).answer("auto"), vertices, b._columns)

    def _right_side(self, b: Matrix[S]) -> Labels:
        vertices = self._vertices("solve")
        if not isinstance(b, Matrix):
            raise InputError(f"solve takes a Matrix, with one column for a vector, not {quote(b)}")
        self._check_shapes(self.shape[1] == b.shape[0], "solve with", b)
        return vertices.shared_with(b._rows)

    def factor(self) -> Factorization[S]:
        """Do once the work that many calls of `solve` share."""
        return Factorization(self)

    # Other forms.

    def to_numpy(self) -> Array:
        """A new dense array. Tuples, fronts and other objects give dtype object."""
        return entrywise.values(self._stored.to_cells())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a Matrix is immutable, so its array is always a copy")
        return np.asarray(self.to_numpy(), dtype)

    def to_pandas(self) -> Any:
        return outgoing.to_pandas(self._stored, self._rows, self._columns)

    def to_scipy(self) -> Any:
        """A CSR array that stores just the non-zero entries, edges of weight 0 among them."""
        return outgoing.to_scipy(self._stored)

    def to_networkx(self) -> Any:
        """A `DiGraph` with a "weight" on each edge."""
        return outgoing.to_networkx(self._stored, self._rows, self._columns)

    def to_latex(self) -> str:
        """A `tabular` that needs no package."""
        return Grid.of(self._stored, self._rows, self._columns, None).latex()

    def __repr__(self) -> str:
        return Grid.of(self._stored, self._rows, self._columns, (20, 12)).text()

    def _repr_html_(self) -> str:
        return Grid.of(self._stored, self._rows, self._columns, (24, 24)).html()

    def __reduce__(self) -> tuple[Any, ...]:
        axes = [(axis.values, axis.given) for axis in (self._rows, self._columns)]
        return _restore, (self.semiring, state.to_state(self._stored), *axes)


def _restore(semiring: S, saved: dict[str, Any], rows: Any, columns: Any) -> Matrix[S]:
    """Pickles name this function, so it must keep its place and its arguments."""
    return Matrix._of(state.from_state(semiring, saved), Labels(*rows), Labels(*columns))


@contextmanager
def naming_divergence(vertices: Labels) -> Iterator[None]:
    """Turn the position that the lower layers blame into a label."""
    try:
        yield
    except DivergenceError as error:
        if not isinstance(error.vertex, int):
            raise
        label = vertices.values[error.vertex]
        raise DivergenceError(
            f"the closure diverges at vertex {quote(label)}: {error}. Mend that cycle, or ask for "
            "a part of the closure that avoids it, with sources=, targets= or through=",
            label,
        ) from None


class ByLabel:
    def __init__(self, matrix: Matrix[Any]) -> None:
        self._matrix = matrix

    def __getitem__(self, labels: tuple[Label, Label]) -> Any:
        if not isinstance(labels, tuple) or len(labels) != 2:
            raise InputError("at takes two labels, as in A.at[u, v]")
        m = self._matrix
        return indexing.element(
            m._stored, m._rows.position(labels[0]), m._columns.position(labels[1])
        )


class Factorization(Generic[S]):
    """A* in a form that is quick to apply."""

    def __init__(self, matrix: Matrix[S]) -> None:
        self._matrix = matrix
        self._star: Star | None = None
        if n := len(vertices := matrix._vertices("factor")):
            with naming_divergence(vertices):
                self._star = Star(flipped(matrix._block), max(1, min(n, 4096)), "auto")
                self._star.prepare()

    def solve(self, b: Matrix[S]) -> Matrix[S]:
        """A* B."""
        vertices = self._matrix._right_side(b)
        _, right = self._matrix._with(b)
        if not self._star or not b.shape[1] or right.engine.dtype != self._star.steps.engine.dtype:
            return self._matrix.solve(b)
        with naming_divergence(vertices):
            return Matrix._of(flipped(self._star.apply(flipped(right))), vertices, b._columns)
