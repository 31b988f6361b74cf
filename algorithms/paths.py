"""Best paths in a selective semiring: the shortest, the widest, the most reliable."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from algorithms._vertices import Chosen, chosen, vertices_of
from semiring import InputError, Matrix, Path, Semiring
from semiring.extend import Label, counted, quote, selective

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
