"""Doing a job in each form and encoding that suits it, until one is faithful."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, Generic, TypeVar

import numpy as np

from semiring.compiler.dispatch import compile_mode, is_large
from semiring.elements import forms
from semiring.elements.arrays import OBJECT, Array, distinct, objects
from semiring.elements.composites import Bitset, Interned
from semiring.elements.encodings import Encoding, Job, changes_values, encoded_form
from semiring.elements.forms import OBJECTS, Form, UnfaithfulError
from semiring.errors import DivergenceError, TooLargeError
from semiring.inference import discovery, intake
from semiring.runtime.engine import Engine
from semiring.runtime.ragged import backing, items_of, map_items
from semiring.storage.bits import Bits
from semiring.storage.blocks import Block, table
from semiring.storage.dense import Dense
from semiring.storage.sparse import Sparse
from semiring.storage.vetting import vet
from semiring.support.lazy import remembered

T = TypeVar("T")

WORTH_NARROWING = 900_000
MOST_PREPARED = 8


@dataclass(frozen=True)
class Stage:
    """Cells go into `form` and through `encoding` to `engine`. Results come back to `home`."""

    home: Engine
    form: Form
    encoding: Encoding
    engine: Engine

    @property
    def key(self) -> tuple[Form, Encoding]:
        return self.form, self.encoding

    def encode(self, block: Block, remember: bool = False) -> Block:
        """With `remember`, the matrix keeps its last encoding for later jobs that are quick."""
        if not changes_values(self.encoding) and block.engine.form == self.form:
            return block.using(self.engine)

        def encoded() -> Block:
            return _mapped(_reformed(block, self.form), self.encoding.encode, self.engine)

        memo = getattr(block, "memo", {}) if remember else {}
        return remembered(memo, "encoded", encoded, self.key).using(self.engine)

    def verify(self, block: Block) -> None:
        if not isinstance(block, Bits):
            self.verify_items(backing(block.cells))

    def verify_items(self, items: Array) -> None:
        self.encoding.verify(items)
        self.engine.form.verify(items)

    def weights(self, items: Array) -> list[Any]:
        """Single weights, or the items of lists, decoded and as users see them."""
        decoded = self.encoding.decode(items) if changes_values(self.encoding) else items
        values: list[Any] = self.form.shown(decoded).tolist()
        return values

    def decode(self, block: Block) -> Block:
        if changes_values(self.encoding):
            engine = Engine(self.home.algebra, self.form)
            block = _mapped(block, self.encoding.decode, engine, compact=False)
            if self.encoding.semiring and isinstance(block, Sparse):
                block = block.without_zeros()
        elif self.encoding.semiring:
            block = block.using(Engine(self.home.algebra, self.form))
        if self.encoding.semiring and not isinstance(block, Bits):
            self.form.verify(backing(block.cells))
        return _reformed(block, self.home.form).using(self.home)


def attempt(
    run: Callable[[Stage], T],
    blocks: Sequence[Block],
    factors: int | None,
    work: float,
    narrow: bool = True,
) -> T:
    """`run` a job at one stage after another, for blocks on one engine. See `Job.factors`."""
    vet(blocks, work, laws=factors is None)
    given = blocks[0].engine
    large = narrow and (work >= WORTH_NARROWING or compile_mode() == "always")
    for form, home in _forms(given, blocks, work):
        reformed = [_reformed(block, form) for block in blocks]
        if form != given.form:
            vet(reformed, work, laws=False)
        job = job_of(reformed, factors, large)
        diverged: DivergenceError | None = None
        for encoding in given.algebra.encodings(job):
            if diverged and not encoding.forgiving:
                break
            if diverged or not encoding.forgiving:
                try:
                    return run(Stage(home, form, encoding, _engine_for(given, form, encoding)))
                except UnfaithfulError:
                    diverged = None
                except DivergenceError as error:
                    diverged = error
        if diverged:
            raise diverged
    raise TooLargeError(f"a result overflows the numbers of {given.algebra.name}")


class Prepared(Generic[T]):
    """What many jobs on one block share: made once for each stage, as is the error if it fails."""

    def __init__(self) -> None:
        self._made: dict[Any, T | Exception] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, (), {"_made": self._made}

    def at(self, key: Any, make: Callable[[], T]) -> T:
        with self._lock:
            if key not in self._made:
                if len(self._made) > MOST_PREPARED:
                    self._made.clear()
                try:
                    self._made[key] = make()
                except (DivergenceError, UnfaithfulError) as error:
                    self._made[key] = error
            found = self._made[key]
        if isinstance(found, Exception):
            raise copy(found) from found.__cause__
        return found


def exactly(
    operation: Callable[..., Block],
    *blocks: Block,
    factors: int | None,
    work: float,
    narrow: bool = False,
    remember: bool = False,
) -> Block:
    """Apply an operation on whole blocks, so that decimals and integers stay exact."""

    def run(stage: Stage) -> Block:
        result = operation(*(stage.encode(block, remember) for block in blocks))
        stage.verify(result)
        return stage.decode(result)

    return attempt(run, blocks, factors, work, narrow)


def job_of(blocks: Sequence[Block], factors: int | None, large: bool) -> Job:
    stored = [block for block in blocks if not isinstance(block, Bits)]
    return Job([items_of(x.cells) for x in stored], factors, large, [x.memo for x in stored])


def _forms(engine: Engine, blocks: Sequence[Block], work: float) -> Iterator[tuple[Form, Engine]]:
    """The job's own form, the stored form, and objects; each with the engine of its results."""
    if work and is_large(work) and (finite := for_job(engine, blocks, work)) != engine.form:
        yield finite, engine
    yield engine.form, engine
    if engine.form != OBJECTS:
        yield OBJECTS, Engine(engine.algebra, OBJECTS, engine.flipped)


def for_job(engine: Engine, blocks: Sequence[Block], work: float = math.inf) -> Form:
    """The form that suits just the elements of these blocks, if that gains anything."""
    items = engine.of_items
    if engine.boolean or not discovery.may_gain(items.known):
        return engine.form
    by_identity = {id(block): block for block in blocks if not isinstance(block, Bits)}
    cells = [items_of(block.cells).reshape(-1) for block in by_identity.values()]
    if items.dtype.kind == "i":
        cells = [np.array(distinct(x)[0], items.dtype) for x in cells]
    values = np.concatenate([x if x.dtype == OBJECT else items.values(x) for x in cells])
    refine = partial(discovery.discovered, work=math.inf if compile_mode() == "always" else work)
    if items.form == OBJECTS and not items.algebra.part_semirings:
        return refine(items.algebra, items.form, values)
    found = intake.form_for(items.algebra, values, refine)
    is_new = any(isinstance(x, forms.Finite | Bitset | Interned) for x in found.nodes)
    return found if is_new else engine.form


def _engine_for(given: Engine, form: Form, encoding: Encoding) -> Engine:
    if form == given.form and encoding.semiring is None:
        return given
    return Engine(encoding.semiring or given.algebra, encoded_form(encoding, form), given.flipped)


def _mapped(
    block: Block, function: Callable[[Array], Array], engine: Engine, compact: bool = True
) -> Block:
    cells = block.to_cells() if isinstance(block, Bits) else block.cells
    cells = map_items(function, block.engine.detached(cells) if compact else cells)
    return table(engine, cells) if isinstance(block, Bits | Dense) else block.holding(engine, cells)


def _reformed(block: Block, form: Form, finish: Callable[[Array], Array] = np.asarray) -> Block:
    if (old := block.engine.form) == form:
        return block
    engine = Engine(block.engine.algebra, form, block.engine.flipped)
    convert = partial(_mapped, block, lambda x: finish(forms.converted(x, old, form)), engine)
    is_slow = old == OBJECTS and finish is np.asarray  # so objects are read only once
    memo = getattr(block, "memo", {}) if is_slow else {}
    return remembered(memo, "reformed", convert, form).using(engine)


def on_one_engine(*blocks: Block) -> list[Block]:
    """Blocks of one semiring, whose forms can differ if it leaves those to the data."""
    form = reduce(forms.joined, (block.engine.form for block in blocks))
    try:
        joined = [
            _reformed(x, form, with_integers if form == OBJECTS else np.asarray) for x in blocks
        ]
    except UnfaithfulError:
        joined = [_reformed(block, OBJECTS, with_integers) for block in blocks]
    return [joined[0], *(block.using(joined[0].engine) for block in joined[1:])]


def with_integers(values: Array) -> Array:
    """A whole float would round the exact numbers that it meets among objects."""

    def exact(x: Any) -> Any:
        if type(x) is tuple:
            return tuple(map(exact, x))
        return int(x) if type(x) is float and x.is_integer() and abs(x) <= 2**53 else x

    return objects(list(map(exact, values.flat))).reshape(values.shape)
