"""`Matrix`: labels and operators."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Generic, Literal, TypeVar, overload

import numpy as np

from semiring.algebra.base import Algebra
from semiring.algebra.define import complete, same_semiring
from semiring.algebra.lists import Lists
from semiring.algebra.protocol import Semiring
from semiring.closure import floyd, rounds
from semiring.closure.chooser import MethodName, Plan, check_method
from semiring.closure.query import Query
from semiring.elements.arrays import Array, objects
from semiring.elements.forms import Machine
from semiring.errors import InputError, check_choice
from semiring.instances import Boolean
from semiring.matrix import grids, guards, incoming, indexing, outgoing, paths, triples, vectors
from semiring.matrix.display import Grid
from semiring.matrix.entries import Entries
from semiring.matrix.factorization import Factorization, Side
from semiring.matrix.labels import Label, Labels, Vertices, square
from semiring.matrix.paths import Path, naming_divergence
from semiring.matrix.vectors import Vector
from semiring.paths import witness
from semiring.runtime.engine import Engine, checked_cells
from semiring.storage import Block, Pattern, Sparse, arithmetic, combining, entrywise, state, table
from semiring.storage.arithmetic import size_of
from semiring.storage.encoded import exactly, on_one_engine
from semiring.support.text import quote

S = TypeVar("S", bound=Semiring[Any], covariant=True)
E = TypeVar("E")  # an element
S2 = TypeVar("S2", bound=Semiring[Any])


class Matrix(Generic[S]):
    """An immutable matrix over a semiring, with a label for each row and column.

    Parameters
    ----------
    data : nested lists, array, SciPy sparse array or DataFrame
        None, a masked or unstored entry, and the semiring's zero mean no edge. Any other value is
        a weight, 0 included.
    semiring : Semiring
    labels : list, or pair of lists, optional
        The vertices; or those of the rows and of the columns.

    Raises
    ------
    InputError
        If a value is no element, or the labels do not fit. The message gives the place.

    Examples
    --------
    >>> from semiring import Matrix, MinPlus
    >>> A = Matrix([[None, 1], [2, None]], MinPlus(), labels=["a", "b"])
    >>> (A @ A).at["a", "a"]
    3.0
    """

    __slots__ = ("__weakref__", "_columns", "_rows", "_stored")
    __array_ufunc__ = None  # NumPy's operators would compute in the wrong semiring

    def __init__(self, data: Any, semiring: S, labels: Any = None) -> None:
        if isinstance(data, Matrix):
            raise InputError("this is a Matrix already; to change its semiring, use .map(f, S)")
        self._stored, self._rows, self._columns = grids.from_data(data, complete(semiring), labels)
        guards.have_pandas_defer(Matrix)

    @staticmethod
    def _of(block: Block, rows: Labels, columns: Labels) -> Matrix[Any]:
        matrix: Matrix[Any] = object.__new__(Matrix)
        matrix._stored, matrix._rows, matrix._columns = block, rows, columns
        guards.have_pandas_defer(Matrix)
        return matrix

    @staticmethod
    def from_edges(
        edges: Iterable[Any], semiring: S2, labels: Vertices = None, directed: bool = True
    ) -> Matrix[S2]:
        """Make a sparse matrix from edges. Parallel ones are added.

        Parameters
        ----------
        edges : iterable
            Triples (u, v, weight), or pairs (u, v) where the semiring needs no weight.
        semiring : Semiring
        labels : list, optional
            The vertices in order. By default they ascend if all are integers, and else come as
            they first appear.
        directed : bool
            If false, each edge goes both ways.

        Raises
        ------
        InputError
            If a weight is no element, or an end is not among `labels`.

        Examples
        --------
        >>> from semiring import Matrix, MinPlus
        >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
        >>> A.labels
        ('a', 'b', 'c')
        """
        return Matrix._of(*triples.from_edges(edges, complete(semiring), labels, directed))

    @staticmethod
    def zeros(shape: int | tuple[int, int], semiring: S2) -> Matrix[S2]:
        """The matrix with no edges."""
        sizes = tuple(shape) if isinstance(shape, tuple | list) else (shape, shape)
        if len(sizes) != 2 or not all(isinstance(n, numbers.Integral) and n >= 0 for n in sizes):
            raise InputError(f"a shape is two whole numbers from 0 up, not {shape!r}")
        engine, _ = checked_cells(complete(semiring), objects([]))
        block = Sparse.empty(engine, (int(sizes[0]), int(sizes[1])))
        return Matrix._of(block, *map(Labels.numbered, block.shape))

    @staticmethod
    def identity(n: int, semiring: S2) -> Matrix[S2]:
        """The matrix with `one` on its diagonal."""
        return Matrix.zeros((n, n), semiring) ** 0

    @staticmethod
    def from_diagonal(x: Any, semiring: S2, labels: Vertices = None) -> Matrix[S2]:
        """The sparse matrix with a vector or a row on its diagonal, by default with its labels."""
        if isinstance(x, Matrix) and x.shape[0] == 1 and same_semiring(x.semiring, semiring):
            row = x._block
            axis = x._columns if labels is None else Labels.checked(labels, x.shape[1])
        elif vectors.is_vector(x):
            own = vectors.own_labels(x) if labels is None else Labels.checked(labels)
            axis = Labels.numbered(len(x)) if own is None else own
            row, axis = vectors.as_row(x, complete(semiring), axis)
        else:
            raise InputError(
                f"from_diagonal takes a vector, or a Matrix of one row, not {quote(x)}"
            )
        _, places, cells = row.entries()
        pattern = Pattern.of_sorted((len(axis), len(axis)), places, places)
        return Matrix._of(Sparse(row.engine, pattern, cells), axis, axis)

    @property
    def _block(self) -> Block:
        """The storage, on an engine that sees the semiring as it is now."""
        return self._stored.using(self._stored.engine.renewed())

    @property
    def _algebra(self) -> Algebra[Any]:
        return self._stored.engine.algebra

    @property
    def semiring(self) -> S:
        """As it was given."""
        return self._stored.engine.semiring  # type: ignore[return-value]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._stored.shape

    @property
    def labels(self) -> tuple[Label, ...]:
        """The vertices; or, where the two differ, (row_labels, column_labels)."""
        same = self._rows is self._columns or self.row_labels == self.column_labels
        return self.row_labels if same else (self.row_labels, self.column_labels)

    @property
    def row_labels(self) -> tuple[Label, ...]:
        """A label for each row."""
        return self._rows.as_tuple

    @property
    def column_labels(self) -> tuple[Label, ...]:
        """A label for each column."""
        return self._columns.as_tuple

    # Operators.

    def _with(self, other: Matrix[S]) -> tuple[Block, Block]:
        if not same_semiring(self.semiring, other.semiring):
            names = [m._algebra.name for m in (self, other)]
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
        return square(self._rows, self._columns, action)

    def _axes_with(self, other: Matrix[Any], action: str) -> tuple[Labels, Labels]:
        self._check_shapes(self.shape == other.shape, action, other)
        return self._rows.shared_with(other._rows), self._columns.shared_with(other._columns)

    def _with_element(self, value: Any, name: str) -> list[Block]:
        engine, cells = incoming.located_cells(self._algebra, objects([value]), lambda _: name)
        return on_one_engine(self._block, table(engine, cells.reshape(1, 1)))

    def __add__(self, other: Matrix[S]) -> Matrix[S]:
        if not isinstance(other, Matrix):
            guards.refuse_foreign_operand(other)
            return NotImplemented
        axes = self._axes_with(other, "add")
        return Matrix._of(arithmetic.exact_sum(*self._with(other)), *axes)

    def __mul__(self, other: Any) -> Matrix[S]:
        """Entry by entry, with a matrix or with one element."""
        if not isinstance(other, Matrix):
            return self._scaled(other, on_the_left=False)
        axes, (a, b) = self._axes_with(other, "multiply entry by entry"), self._with(other)
        return Matrix._of(exactly(combining.times, a, b, factors=2, work=size_of(a)), *axes)

    def __rmul__(self, element: Any) -> Matrix[S]:
        return self._scaled(element, on_the_left=True)

    def _scaled(self, element: Any, on_the_left: bool) -> Matrix[S]:
        a, factor = self._with_element(element, "the factor")
        scaled = partial(combining.scaled, on_the_left=on_the_left)
        block = exactly(scaled, a, factor, factors=2, work=size_of(a))
        return Matrix._of(block, self._rows, self._columns)

    def kron(self, other: Matrix[S]) -> Matrix[S]:
        """The Kronecker product, whose entry ((u, p), (v, q)) is A[u, v] · B[p, q]."""
        a, b = self._with(_required(other, "kron"))
        combining.require_room_for_kron(a, b)
        block = exactly(combining.kron, a, b, factors=2, work=size_of(a) * size_of(b))
        rows = self._rows.times(other._rows)
        is_square = self._rows is self._columns and other._rows is other._columns
        return Matrix._of(block, rows, rows if is_square else self._columns.times(other._columns))

    @overload
    def __matmul__(self, other: Matrix[S]) -> Matrix[S]: ...
    @overload
    def __matmul__(self, other: Vector) -> Any: ...
    def __matmul__(self, other: Any) -> Any:
        if not isinstance(other, Matrix):
            return self._times_vector(other, on_the_right=True)
        axes = self._product_axes(other)
        return Matrix._of(arithmetic.exact_product(*self._with(other)), *axes)

    def matmul(
        self, other: Matrix[S], *, mask: Matrix[Any] | None = None, complement: bool = False
    ) -> Matrix[S]:
        """`(A @ B).masked(mask, complement=complement)`, without computing the rest."""
        rows, columns = self._product_axes(_required(other, "matmul"))
        if mask is None:
            if complement:
                raise InputError("complement needs a mask")
            return self @ other
        shape = len(rows), len(columns)
        if _required(mask, "mask").shape != shape:
            raise InputError(f"cannot mask a product of shape {shape} by one of {mask.shape}")
        a, b = self._with(other)
        within = partial(combining.product_within, mask=mask._block, complement=bool(complement))
        block = exactly(within, a, b, factors=2, work=size_of(a) + size_of(b))
        return Matrix._of(block, rows.shared_with(mask._rows), columns.shared_with(mask._columns))

    def _product_axes(self, other: Matrix[S]) -> tuple[Labels, Labels]:
        """A square operand with no labels, such as the identity, takes them on both axes."""
        self._check_shapes(self.shape[1] == other.shape[0], "multiply", other)
        inner = self._columns.shared_with(other._rows)
        rows = inner if self._unlabelled_square() else self._rows
        return rows, inner if other._unlabelled_square() else other._columns

    def __rmatmul__(self, x: Vector) -> Any:
        return self._times_vector(x, on_the_right=False)

    def _times_vector(self, x: Any, on_the_right: bool) -> Any:
        if not vectors.is_vector(x):
            guards.refuse_foreign_operand(x)
            return NotImplemented
        inner, outer = (self._columns, self._rows)[:: 1 if on_the_right else -1]
        row, inner = vectors.as_row(x, self._algebra, inner)
        a, row = on_one_engine(self._block, row)
        if on_the_right:
            product = arithmetic.exact_product(a, row.transposed()).transposed()
        else:
            product = arithmetic.exact_product(row, a)
        return vectors.like(x, product, inner if self._unlabelled_square() else outer)

    def _unlabelled_square(self) -> bool:
        return self.shape[0] == self.shape[1] and not (self._rows.given or self._columns.given)

    def __pow__(self, exponent: int) -> Matrix[S]:
        vertices = self._vertices("a power")
        block = arithmetic.exact_power(self._block, _whole(exponent, "the exponent"))
        return Matrix._of(block, vertices, vertices)

    def __eq__(self, other: object) -> bool:
        """The same semiring, labels and entries. Entries are compared by the semiring's `equal`."""
        if not isinstance(other, Matrix):
            return NotImplemented
        return (
            same_semiring(self.semiring, other.semiring)
            and self._rows.agrees(other._rows)
            and self._columns.agrees(other._columns)
            and entrywise.equal_to_rounding(*self._with(other))
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    @property
    def T(self) -> Matrix[S]:  # noqa: N802
        """The transpose, in which each edge is reversed."""
        return Matrix._of(self._stored.transposed(), self._columns, self._rows)

    # Entries.

    @overload
    def __getitem__(self: Matrix[Semiring[E]], key: tuple[int, int]) -> E: ...
    @overload
    def __getitem__(self: Matrix[Semiring[E]], key: Any) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """By position, as in NumPy: an element, a NumPy vector, or a `Matrix`."""
        found = indexing.select(self._stored, key)
        if not isinstance(found, indexing.Part):
            return found
        block = self._part(found.rows, found.columns)
        return Matrix._of(block, self._rows.part(found.rows), self._columns.part(found.columns))

    def _part(self, rows: Array | slice, columns: Array | slice) -> Block:
        return incoming.reconsidered(self._stored.take(rows, columns))

    @property
    def at(self: Matrix[Semiring[E]]) -> indexing.ByLabel[E]:
        """`A.at[u, v]` is the entry with these labels."""
        return indexing.ByLabel("at", self._entry)

    def _entry(self, u: Label, v: Label) -> Any:
        return indexing.element(self._stored, self._rows.position(u), self._columns.position(v))

    @property
    def loc(self) -> indexing.ByLabel[Matrix[S]]:
        """`A.loc[rows, columns]` is the part with these lists of labels; `:` stands for all."""
        return indexing.ByLabel("loc", self._located)

    def _located(self, rows: Any, columns: Any) -> Matrix[S]:
        (i, row_labels), (j, column_labels) = self._rows.chosen(rows), self._columns.chosen(columns)
        block = self._part(*(slice(None) if x is None else x for x in (i, j)))
        return Matrix._of(block, row_labels, column_labels)

    def diagonal(self) -> Array:
        """The entries (i, i), as a NumPy vector."""
        return self._stored.engine.values(combining.diagonal(self._stored))

    def masked(self, mask: Matrix[Any], *, complement: bool = False) -> Matrix[S]:
        """The entries where `mask`, over any semiring, is not zero; with `complement`, is."""
        axes = self._axes_with(_required(mask, "masked"), "mask")
        return Matrix._of(combining.masked(self._block, mask._block, bool(complement)), *axes)

    def updated(self, edges: Iterable[Any]) -> Matrix[S]:
        """A new matrix with these (u, v, weight) in place of the old entries. None removes one."""
        s, axes = self._algebra, (self._rows, self._columns)
        *labels, weights = triples.unzipped(edges, s)
        ends = [axis.positions(x) for axis, x in zip(axes, labels, strict=True)]
        old, new = on_one_engine(self._block, triples.weighted(s, axes, ends, weights))
        block = combining.updated(old, new, Pattern.of(self.shape, *ends))
        return Matrix._of(incoming.reconsidered(block), *axes)

    @overload
    def entries(self: Matrix[Semiring[E]]) -> Entries[E]: ...
    @overload
    def entries(self: Matrix[Semiring[E]], *, split: bool) -> Entries: ...
    def entries(self, *, split: bool = False) -> Entries:
        """The non-zero entries as (u, v, weight). `split` gives each pair of a front its own."""
        return Entries(self._stored, self._rows, self._columns, split)

    def map(self, function: Callable[[Any], Any], semiring: S2) -> Matrix[S2]:
        """Apply `function` to each non-zero entry. It may return None to drop one."""
        block = incoming.mapped(
            self._stored, function, complete(semiring), self._rows, self._columns
        )
        return Matrix._of(block, self._rows, self._columns)

    def reduce(self, axis: int, *, by: Literal["sum", "product", "worst"] | str = "sum") -> Array:
        """The sum of each column (axis 0) or row (axis 1); or `by` "product" or "worst"."""
        if axis not in (0, 1, -1, -2):
            raise InputError(f"axis must be 0 for columns or 1 for rows, not {axis!r}")
        check_choice("reduction", by, tuple(entrywise.REDUCTIONS))
        reduced = partial(entrywise.reduce, axis=axis % 2, by=by)
        factors = max(self.shape[axis], 3) if by == "product" else 1
        row = exactly(reduced, self._block, factors=factors, work=size_of(self._stored))
        return row.engine.values(row.to_cells()[0])

    def at_least(self, threshold: Any, *, strict: bool = False) -> Matrix[Boolean]:
        """The entries that are as good as `threshold` (a + t = a), or with `strict`, better."""
        block, limit = self._with_element(threshold, "the threshold")
        boolean = Engine(Boolean(), Machine(np.dtype(bool)))
        passing = entrywise.at_least(block, limit.to_cells()[0], strict, boolean)
        return Matrix._of(passing, self._rows, self._columns)

    # Paths.

    def _query(
        self,
        sources: Vertices,
        targets: Vertices,
        passable: Array | None,
        reflexive: bool,
        within: Any = None,
    ) -> tuple[Query, Labels, Labels]:
        vertices = self._vertices("a closure")
        (i, rows), (j, columns) = vertices.chosen(sources), vertices.chosen(targets)
        if within is None:
            return Query.closure(self._block, i, j, passable, reflexive), rows, columns
        block, limit = self._with_element(within, "within")
        if not block.engine.has("idempotent"):
            raise InputError(
                f"within needs a semiring in which a + a = a, so that a weight can be as good as "
                f"another, and {self._algebra.name} is not one"
            )
        return Query.closure(block, i, j, passable, reflexive).asking(limit=limit), rows, columns

    def _passable(self, through: Vertices, action: str) -> Array | None:
        return None if through is None else self._vertices(action).mask(through)

    def closure(
        self,
        *,
        sources: Vertices = None,
        targets: Vertices = None,
        through: Vertices = None,
        reflexive: bool = True,
        method: MethodName = "auto",
        max_edges: int | None = None,
        within: Any = None,
    ) -> Matrix[S]:
        """Sum over all paths: A* = I + A + A² + ….

        Parameters
        ----------
        sources, targets : list of labels, optional
            Compute only these rows, or these columns.
        through : list of labels, optional
            The vertices that a path may pass. It may start or end anywhere.
        reflexive : bool
            If false, the result is A⁺ = A + A² + ….
        method : str
            "auto", or one of those that `plan` lists.
        max_edges : int, optional
            End the sum at this power, so that it cannot diverge.
        within : element, optional
            Keep only the entries that are as good as this. The semiring must be idempotent.

        Raises
        ------
        DivergenceError
            If a cycle on the way has no sum, as a negative one has in `MinPlus`.
        TooLargeError
            If the result would not fit in memory.

        Examples
        --------
        >>> from semiring import Matrix, MinPlus
        >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
        >>> A.closure().at["a", "c"]
        3.0
        >>> A.closure(sources=["a"], within=2).entries()
        [('a', 'a', 0.0), ('a', 'b', 1.0)]
        """
        vertices = self._vertices("a closure")
        is_whole = sources is targets is through is within is max_edges is None and method == "auto"
        if is_whole and reflexive and (small := floyd.at_once(self._block)):
            return Matrix._of(small, vertices, vertices)
        passable = self._passable(through, "a closure")
        query, rows, columns = self._query(sources, targets, passable, reflexive, within)
        if max_edges is not None:
            check_method(method)
            return Matrix._of(query.bounded(_whole(max_edges, "max_edges")), rows, columns)
        with naming_divergence(self._rows, self._stored, passable):
            return Matrix._of(query.answer(method).block, rows, columns)

    def plan(
        self, *, sources: Vertices = None, targets: Vertices = None, through: Vertices = None
    ) -> Plan:
        """The method that `closure` would choose, and why."""
        return self._query(sources, targets, self._passable(through, "a closure"), True)[0].plan()

    def steps(self, method: Literal["floyd", "squaring"] | str = "floyd") -> Iterator[Matrix[S]]:
        """The matrix after each round of "floyd" or "squaring". The last is A⁺."""
        check_choice("method", method, ("floyd", "squaring"))
        vertices = self._vertices("a closure")
        with naming_divergence(vertices, self._stored):
            for block in rounds.watched(self._block, method):
                yield Matrix._of(block, vertices, vertices)

    def path(
        self: Matrix[Semiring[E]], u: Label, v: Label, *, through: Vertices = None
    ) -> Path[E] | None:
        """Find a best path, or None if there is no path.

        Parameters
        ----------
        u, v : label
        through : list of labels, optional
            The vertices that it may pass.

        Raises
        ------
        InputError
            If a vertex is unknown, or the semiring is not selective.
        DivergenceError
            If a cycle on the way makes paths ever better.

        Examples
        --------
        >>> from semiring import Matrix, MinPlus
        >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
        >>> A.path("a", "c").edges
        (('a', 'b', 1.0), ('b', 'c', 2.0))
        """
        purpose = "`path`, unlike `paths`," if self._stored.engine.holds_lists else "a best path"
        found = self._paths(paths.choosing(self._block, purpose), u, v, through)
        return paths.single(found, self._stored)

    @overload
    def paths(
        self: Matrix[Lists[E]], u: Label, v: Label, *, through: Vertices = None
    ) -> tuple[Path[E], ...]: ...
    @overload
    def paths(
        self: Matrix[Semiring[E]], u: Label, v: Label, *, through: Vertices = None
    ) -> tuple[Path[E], ...]: ...
    def paths(self, u: Label, v: Label, *, through: Vertices = None) -> tuple[Path, ...]:
        """A path for each weight in the entry of A*: the k best, a front's points, or the best."""
        return self._paths(paths.for_listing(self._block), u, v, through)

    def _paths(self, block: Block, u: Label, v: Label, through: Vertices) -> tuple[Path, ...]:
        vertices, passable = self._vertices("a path"), self._passable(through, "a path")
        with naming_divergence(vertices, block, passable):
            walks = witness.best_paths(block, vertices.position(u), vertices.position(v), passable)
        return paths.labelled(walks, vertices, block)

    @overload
    def solve(self, b: Matrix[S], *, side: Side = "left") -> Matrix[S]: ...
    @overload
    def solve(self, b: Vector, *, side: Side = "left") -> Any: ...
    def solve(self, b: Any, *, side: Side = "left") -> Any:
        """Find the least solution of X = A X + B, which is A* B; or of X = X A + B, which is B A*.

        Parameters
        ----------
        b : Matrix, or a list, array, Series or dict
            The result is of the same kind.
        side : "left" or "right"
            The side of the unknown on which A stands.

        Raises
        ------
        DivergenceError
            If a cycle on the way has no sum.

        Examples
        --------
        >>> from semiring import Matrix, MinPlus
        >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
        >>> A.solve({"c": 10})
        {'a': 13.0, 'b': 12.0, 'c': 10.0}
        >>> A.solve({"b": 10}, side="right")
        {'b': 10.0, 'c': 12.0}
        """
        return self._solved(b, side, lambda a, x: Query.solve(a, x, side).answer("auto").block)

    def _solved(self, b: Any, side: str, solver: Callable[[Block, Block], Block]) -> Any:
        check_choice("side", side, ("left", "right"))
        vertices, on_the_left = self._vertices("solve"), side == "left"
        if is_vector := vectors.is_vector(b):
            row, vertices = vectors.as_row(b, self._algebra, vertices)
            a, given = on_one_engine(self._block, row.transposed() if on_the_left else row)
        else:
            _required(b, "solve", " or a vector")
            self._check_shapes(self.shape[1] == b.shape[not on_the_left], "solve with", b)
            vertices = vertices.shared_with(b._rows if on_the_left else b._columns)
            a, given = self._with(b)
        with naming_divergence(vertices, self._stored):
            x = solver(a, given)
        if is_vector:
            return vectors.like(b, x.transposed() if on_the_left else x, vertices)
        return Matrix._of(x, *((vertices, b._columns) if on_the_left else (b._rows, vertices)))

    def factor(
        self, *, through: Vertices = None, like: Factorization[Any] | None = None
    ) -> Factorization[S]:
        """Do once the work that many questions about A* share.

        Parameters
        ----------
        through : list of labels, optional
            The vertices that a path may pass.
        like : Factorization, optional
            Use its order again. It must have the same vertices, and every edge of this matrix.

        Raises
        ------
        DivergenceError
            If any cycle has no sum.

        Examples
        --------
        >>> from semiring import Matrix, MinPlus
        >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
        >>> A.factor().at["a", "c"]
        3.0
        """
        return Factorization(self, through=through, like=like)

    # Other forms.

    def to_numpy(self) -> Array:
        """A new dense array. Tuples, fronts and other objects give dtype object."""
        return self._stored.engine.values(self._stored.to_cells())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a Matrix is immutable, so its array is always a copy")
        guards.refuse_foreign_operator(Matrix)
        return np.asarray(self.to_numpy(), dtype)

    def __array_function__(self, function: Any, _: Any, args: Any, options: Any) -> Any:
        return guards.numpy_function(Matrix, function, args, options)

    def to_pandas(self) -> Any:
        """A DataFrame with the labels, and the semiring's zero where there is no edge."""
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


def opened(matrix: Matrix[Any]) -> incoming.Labelled:
    """The block and its labels, for the layers above. It is not public, so storage may change."""
    return matrix._block, matrix._rows, matrix._columns


def _restore(semiring: S2, saved: dict[str, Any], rows: Any, columns: Any) -> Matrix[S2]:
    """Pickles name this function, so it must keep its place and its arguments."""
    return Matrix._of(state.from_state(complete(semiring), saved), Labels(*rows), Labels(*columns))


def _required(other: Any, action: str, alternative: str = "") -> Matrix[Any]:
    if not isinstance(other, Matrix):
        raise InputError(f"{action} takes a Matrix{alternative}, not {quote(other)}")
    return other


def _whole(number: Any, name: str) -> int:
    if not isinstance(number, numbers.Integral) or number < 0:
        raise InputError(f"{name} must be a whole number from 0 up, not {number!r}")
    return int(number)
