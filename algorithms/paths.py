"""Best paths in a selective semiring: the shortest, the widest, the most reliable."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from algorithms._vertices import Chosen, chosen, vertices_of
from semiring import InputError, Matrix, Path, Semiring
from semiring.extend import (
    Array,
    Forest,
    Label,
    counted,
    forest,
    predecessors,
    quote,
    ranked_walks,
    selective,
)

S = TypeVar("S", bound=Semiring[Any], covariant=True)
E = TypeVar("E")  # an element


@dataclass(frozen=True, eq=False, repr=False)
class BestPaths(Generic[S]):
    """The best paths from some sources. Each member computes only what it needs."""

    _edges: Matrix[S]
    _sources: Chosen
    _through: Chosen

    @cached_property
    def matrix(self) -> Matrix[S]:
        """The weight of every best path. It is computed when it is first read."""
        return self._edges.closure(sources=self._sources, through=self._through)

    @cached_property
    def predecessors(self) -> Array:
        """A row for each source, with the position of the vertex before each on a best path.

        It is −1 at the source, and where there is no path.
        """
        return predecessors(self._edges, self._sources, self._through)

    def path(self: BestPaths[Semiring[E]], u: Label, v: Label) -> Path[E] | None:
        """A best path, or None. It takes one search, and no other pair is computed."""
        if self._sources is not None and u not in self._sources:
            raise InputError(f"{quote(u)} is not among the sources")
        return self._edges.path(u, v, through=self._through)

    def __repr__(self) -> str:
        sources = self._edges.row_labels if self._sources is None else self._sources
        return f"<BestPaths from {counted(len(sources), 'source')}>"


def best_paths(
    A: Matrix[S],
    *,
    sources: Iterable[Hashable] | None = None,
    through: Iterable[Hashable] | None = None,
) -> BestPaths[S]:
    """Prepare to ask for best paths. Nothing is computed yet.

    Parameters
    ----------
    A : Matrix
    sources : list of labels, optional
        Where the paths start; by default, everywhere.
    through : list of labels, optional
        The vertices that a path may pass.

    Raises
    ------
    InputError
        If the semiring is not selective.

    Examples
    --------
    >>> from algorithms import best_paths
    >>> from semiring import Matrix, MinPlus
    >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
    >>> best_paths(A, sources=["a"]).predecessors.tolist()
    [[-1, 0, 1]]
    """
    vertices_of(A, "best_paths", may_be_empty=True)
    selective(A.semiring, "best_paths")
    return BestPaths(A, chosen(A, sources), chosen(A, through))


def nearest(
    A: Matrix[Any], sources: Iterable[Hashable], *, through: Iterable[Hashable] | None = None
) -> Forest:
    """Find for each vertex its best source, by one search from all of them.

    Parameters
    ----------
    A : Matrix
    sources : list of labels
    through : list of labels, optional
        The vertices that a path may pass.

    Returns
    -------
    Forest
        `weights` is a vector of the best weight from any source, `sources` has the position of
        that source in `A.labels` or −1, and `path(v)` is the path.

    Raises
    ------
    InputError
        If the semiring is not selective.

    Examples
    --------
    >>> from algorithms import nearest
    >>> from semiring import Matrix, MinPlus
    >>> A = Matrix.from_edges([("a", "c", 5), ("b", "c", 2)], MinPlus())
    >>> nearest(A, ["a", "b"]).path("c").vertices
    ('b', 'c')
    """
    vertices_of(A, "nearest", may_be_empty=True)
    return forest(A, sources, through)


def ranked_paths(
    A: Matrix[Semiring[E]],
    u: Label,
    v: Label,
    *,
    simple: bool = True,
    through: Iterable[Hashable] | None = None,
) -> Iterator[Path[E]]:
    """Go through the paths from u to v, best first. Each is found when it is asked for.

    Parameters
    ----------
    A : Matrix
    u, v : label
    simple : bool
        If false, a path may repeat a vertex, so a cycle makes the iterator endless.
    through : list of labels, optional
        The vertices that a path may pass.

    Raises
    ------
    InputError
        If the semiring is not selective.
    DivergenceError
        If a cycle on the way makes paths ever better.

    Examples
    --------
    >>> from algorithms import ranked_paths
    >>> from semiring import Matrix, MinPlus
    >>> A = Matrix.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)], MinPlus())
    >>> [path.weight for path in ranked_paths(A, "a", "c")]
    [3.0, 9.0]
    """
    vertices_of(A, "ranked_paths")
    return ranked_walks(A, u, v, bool(simple), through)
