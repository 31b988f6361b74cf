"""`Factorization`: factor once, and ask many questions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np

from semiring.algebra.protocol import Semiring
from semiring.closure.closer import Closer
from semiring.closure.method import Request
from semiring.closure.ordering import Ordering
from semiring.closure.query import Query, with_sources_apart, without_exits
from semiring.closure.tree import Tree, good_ordering
from semiring.elements.arrays import Array
from semiring.elements.forms import UnfaithfulError
from semiring.elements.structure import same
from semiring.errors import InputError
from semiring.matrix import paths
from semiring.matrix.indexing import ByLabel
from semiring.matrix.labels import Label, Vertices
from semiring.matrix.paths import Path, naming_divergence
from semiring.storage import Block, Sparse, flipped, sparsified
from semiring.storage.arithmetic import exact_product, exact_sum
from semiring.storage.dense import ALL
from semiring.storage.encoded import on_one_engine
from semiring.support.text import arrows, counted, quote
from semiring.support.threads import bands

if TYPE_CHECKING:
    from semiring.matrix.core import Matrix

S = TypeVar("S", bound=Semiring[Any], covariant=True)
E = TypeVar("E")  # an element

CELLS_AT_ONCE = 1 << 22
Side = Literal["left", "right"] | str


class Factorization(Generic[S]):
    """A* in a form that answers small questions quickly. Threads may share it.

    Where the graph has a good order, that form is U* L*. Otherwise, and for an answer that leaves
    the numbers of the factors, another method computes the source's row.
    """

    _ordering: Ordering | None

    def __init__(
        self, matrix: Matrix[S], *, through: Vertices = None, like: Factorization[Any] | None = None
    ) -> None:
        self._matrix, self._passable = matrix, matrix._passable(through, "factor")
        if self._passable is not None and self._passable.all():
            self._passable = None
        self._pattern = sparsified(matrix._stored).pattern
        self._vertices = matrix._vertices("factor")
        if like is not None:
            self._check_fit(like)
            self._pattern = like._pattern
        if like is not None and np.array_equal(self._passable, like._passable):  # type: ignore[arg-type]
            self._ordering = like._ordering
        else:
            self._ordering = good_ordering(with_sources_apart(self._pattern, self._passable)[0])
        self._prepare()

    def _check_fit(self, like: Factorization[Any]) -> None:
        if not isinstance(like, Factorization):
            raise InputError(f"like takes a Factorization, not {quote(type(like).__name__)}")
        if len(like._vertices) != len(self._vertices):
            sizes = (counted(len(x._vertices), "vertex", "vertices") for x in (like, self))
            raise InputError("like has {}, and this matrix has {}".format(*sizes))
        try:
            self._vertices.shared_with(like._vertices)
        except InputError as error:
            raise InputError(f"like has other vertices: {error}") from None
        if not self._pattern.equals(like._pattern):
            ends = self._pattern.rows(), self._pattern.columns
            for e in np.flatnonzero(like._pattern.find(*ends) < 0)[:1]:
                edge = arrows((self._vertices.values[end[e]] for end in ends), quote)
                raise InputError(
                    f"like has no edge {edge}, so its order does not fit; leave like out"
                )

    def _prepare(self) -> None:
        self._block, self._tree = self._matrix._block, None
        with naming_divergence(self._vertices, self._block, self._passable):
            if self._ordering:
                edges = sparsified(self._block)
                pattern, order, self._starts = with_sources_apart(edges.pattern, self._passable)
                if pattern is not edges.pattern:
                    edges = Sparse(edges.engine, pattern, edges.cells[order])
                self._tree = Tree(edges, self._ordering)
            elif len(self._vertices):
                self._forward.prepare()

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: vars(self)[name] for name in ("_matrix", "_passable", "_pattern", "_ordering")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_ordering" not in state:  # the first release kept other parts, which are made anew
            Factorization.__init__(self, state["_matrix"])
        else:
            vars(self).update(state, _vertices=state["_matrix"]._vertices("factor"))
            self._prepare()

    def __repr__(self) -> str:
        arcs = self._ordering and f"{counted(len(self._ordering.later), 'arc')} in each factor"
        vertices = counted(len(self._vertices), "vertex", "vertices")
        return f"<Factorization of {vertices}: {arcs or 'no good order, so it answers by rows'}>"

    def _closer(self, a: Block) -> Closer:
        return Closer(without_exits(a, self._passable), min(len(self._vertices), 4096))

    @cached_property
    def _forward(self) -> Closer:
        return self._closer(self._block)

    @cached_property
    def _backward(self) -> Closer:
        closer = self._closer(flipped(self._block))
        if isinstance(closer.steps, Sparse) and self._passable is None:
            closer.steps.pattern.ordering = closer.steps.pattern.ordering or self._ordering
        return closer

    @cached_property
    def _reach(self) -> Factorization[Any]:
        return self._matrix.at_least(self._block.engine.algebra.zero).factor(
            through=self._through, like=self
        )

    def _rows(self, sources: Array, targets: Array | None) -> Block:
        with naming_divergence(self._vertices, self._block, self._passable):
            if self._tree or not len(sources):  # the few answers that the factors cannot give
                query = Query.closure(self._block, sources, targets, self._passable, True)
                return query.answer("auto").block
            return self._forward.apply(
                Request(self._block.take(sources, ALL), sources, targets)
            ).block

    def _from_tree(self, ask: Callable[..., Any], sources: Array, targets: Array) -> Block | None:
        """`Tree.entries` or `Tree.block`; or None if the factors cannot be trusted for it."""
        if not self._tree:
            return None
        try:
            found = ask(self._tree, self._starts[sources], targets)
            if self._tree.is_guarded and found.count() < found.shape[0] * found.shape[1]:
                reached = self._reach._from_tree(ask, sources, targets)
                if reached is None or reached.count() > found.count():
                    return None  # a weight may have rounded to zero
            if self._passable is not None:  # the empty path at a vertex that was set apart
                is_loop = (sources if ask is Tree.entries else sources[:, np.newaxis]) == targets
                is_loop = is_loop.reshape(found.shape) & ~self._passable[sources, np.newaxis]
                found.add_at(*np.nonzero(is_loop), found.engine.ones((int(is_loop.sum()),)))
        except UnfaithfulError:
            return None
        return found  # type: ignore[no-any-return]

    @property
    def at(self: Factorization[Semiring[E]]) -> ByLabel[E]:
        """`F.at[u, v]` is one entry of A*."""
        return ByLabel("at", self._entry)

    def _entry(self, u: Label, v: Label) -> Any:
        i, j = self._vertices.position(u), self._vertices.position(v)
        if self._tree and i != j:
            try:
                entry = self._tree.entry(self._starts[i], j)
                if not (self._tree.is_guarded and same(entry, self._block.engine.algebra.zero)):
                    return entry
            except UnfaithfulError:
                pass
        return self.pairs([u], [v]).tolist()[0]

    def pairs(self, sources: Iterable[Hashable], targets: Iterable[Hashable]) -> Array:
        """A vector with the entry of A* for each source and the target in the same place."""
        i, j = self._vertices.positions(sources), self._vertices.positions(targets)
        if len(i) != len(j):
            raise InputError(
                f"pairs got {counted(len(i), 'source')} and {counted(len(j), 'target')}"
            )
        if (column := self._from_tree(Tree.entries, i, j)) is not None:
            return column.engine.values(column.to_cells()[:, 0])
        distinct, which = np.unique(i, return_inverse=True)
        places = [np.zeros(0, int)]
        values = [self._block.engine.values(self._block.engine.zeros((0,)))]
        for band in bands(len(distinct), CELLS_AT_ONCE // max(len(self._vertices), 1)):
            places.append(asked := np.flatnonzero((band.start <= which) & (which < band.stop)))
            columns, where = np.unique(j[asked], return_inverse=True)
            rows = self._rows(distinct[band], columns)
            values.append(rows.engine.values(rows.at(which[asked] - band.start, where)))
        return np.concatenate(values)[np.argsort(np.concatenate(places))]

    def closure(self, *, sources: Vertices = None, targets: Vertices = None) -> Matrix[S]:
        """These rows and columns of A*."""
        (i, rows), (j, columns) = self._vertices.chosen(sources), self._vertices.chosen(targets)
        self._block.engine.require_result(len(rows), len(columns))
        i, j = (np.arange(len(self._vertices)) if x is None else x for x in (i, j))
        if not (len(i) and len(j)):
            block = None
        elif len(i) > max(1000, 50 * len(j)):  # a few columns are quicker from the other end
            block = flipped(
                self._backward.apply(Request(flipped(self._block).take(j, ALL), j, i)).block
            )
        else:
            block = self._from_tree(Tree.block, i, j)
        return self._matrix._of(block or self._rows(i, j), rows, columns)

    def path(self: Factorization[Semiring[E]], u: Label, v: Label) -> Path[E] | None:
        """A best path from u to v, or None. The semiring must be selective."""
        if self._block.engine.has("selective"):
            return paths.single(self.paths(u, v), self._block)
        return self._matrix.path(u, v, through=self._through)

    def paths(self, u: Label, v: Label) -> tuple[Path, ...]:
        """A path for each weight in the entry of A*, as `Matrix.paths` gives."""
        i, j = self._vertices.position(u), self._vertices.position(v)
        if self._tree and i != j and self._block.engine.chooses:
            with suppress(UnfaithfulError):
                walks = self._tree.paths(self._starts[i], j)
                if walks or (walks is not None and not self._tree.is_guarded):
                    for positions, *_ in walks:
                        positions[0] = i
                    return paths.labelled(walks, self._vertices, self._block)
        return self._matrix.paths(u, v, through=self._through)

    @cached_property
    def _through(self) -> Vertices:
        if self._passable is None:
            return None
        return list(self._vertices.take(np.flatnonzero(self._passable)).values)

    def solve(self, b: Any, *, side: Side = "left") -> Any:
        """A* B, or on the "right" side B A*, for a matrix or a vector."""
        if side == "right":
            return self._matrix._solved(b, side, partial(self._solution, backward=False))
        return self._matrix._solved(b, side, self._solution_on_the_left)

    def _solution_on_the_left(self, a: Block, b: Block) -> Block:
        is_plain = self._passable is None and a.engine.form == self._block.engine.form
        return flipped(self._solution(a if is_plain else flipped(a), flipped(b), backward=True))

    def _solution(self, a: Block, b: Block, backward: bool) -> Block:
        """b · a*. Where some vertices cannot be passed, a path's first edge is taken apart."""
        closer = self._backward if backward else self._forward
        if a.engine.form != self._block.engine.form:
            closer = self._closer(a)
        if 0 in b.shape:
            return b
        if self._passable is None:
            return closer.apply(Request(b)).block
        onward = exact_product(b, a)
        if onward.engine.form != a.engine.form:
            a, b, _ = on_one_engine(a, b, onward)
            return self._solution(a, b, backward)
        return exact_sum(*on_one_engine(b, closer.apply(Request(onward)).block))
