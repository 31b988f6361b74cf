"""The table after each round of a dense method, for those who want to watch."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from semiring.closure import floyd, squaring
from semiring.closure.closer import Closer
from semiring.closure.method import with_leaks, without_leaks
from semiring.elements.forms import OBJECTS
from semiring.errors import SemiringError
from semiring.storage import Block, Table, densified
from semiring.storage.encoded import Stage, job_of


def watched(a: Block, method: str) -> Iterator[Block]:
    """A first pass finds the encoding that holds to the end, or the last in which it diverges."""
    closer, tried = Closer(a, 1), []
    kept: dict[int, list[Table]] = {}  # the rounds of a small table, by the pass that finished

    def rounds(stage: Stage) -> Iterator[Table]:
        job = closer.job(stage)
        if leaks := method == "floyd" and job.leaks:
            return (without_leaks(x, leaks) for x in floyd.rounds(with_leaks(job.steps, leaks)))
        table = densified(job.steps, copy=True)
        return floyd.rounds(table) if method == "floyd" else squaring.rounds(table)

    def rehearse(stage: Stage) -> None:
        tried.append(stage)
        if stage.form == OBJECTS and len(a.engine.algebra.encodings(job_of([a], None, False))) == 1:
            return  # there is no other, and the watcher may stop early
        tables = []
        for last in rounds(stage):
            tables += [last.copy()] if a.shape[0] <= floyd.SMALL_TABLE else []
        if a.shape[0]:
            stage.verify(last)
        kept[len(tried)] = tables

    refusal = closer.settle_leaks()  # which is better shown after the rounds that lead to it
    with suppress(SemiringError):
        closer.attempt(rehearse)
    for table in kept.get(len(tried)) or rounds(tried[-1]):
        yield tried[-1].decode(table.copy())
    if refusal:
        raise refusal
