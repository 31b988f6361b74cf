"""The innermost loop of a dense product, which keeps a tile of c in vector registers.

left  [ depth × rows ]        cells of a, each spread over a vector
panel [ depth × columns ]     cells of b, in groups of `lanes`, with a plane for each number
c     [ rows × columns ]      read once, and written once unless a guard has fired
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from semiring.compiler import roles, thaw
from semiring.compiler.lanes import I32, OnLanes, OnShortLanes, spread, stored_type
from semiring.compiler.lowering import I64
from semiring.compiler.program import Program
from semiring.elements.arrays import DType

BYTE = ir.IntType(8)
MOST_STEPS = 400  # in one turn of the loop, beyond which a larger tile only takes longer to build


def vector_unit() -> tuple[int, int]:
    """The bytes in a register, and how many registers there are."""
    triple, _, features = cpu_target.target_context.codegen().magic_tuple()
    if "+avx512bw" in features:
        return 64, 32
    return (32 if "+avx2" in features else 16), (16 if triple.startswith("x86") else 32)


def _fields(dtype: DType, offset: int = 0) -> Iterator[tuple[int, DType]]:
    if not dtype.names:
        yield offset, dtype
    for name in dtype.names or ():
        yield from _fields(dtype[name], offset + dtype.fields[name][1])  # type: ignore[index]


@dataclass(frozen=True)
class Tile:
    program: Program
    rows: int
    vectors: int  # in a row
    lanes: int

    @classmethod
    def of(cls, program: Program) -> Tile:
        """As large as leaves some registers for the operands and the steps between."""
        (size, registers), fields = vector_unit(), [x for _, x in _fields(program.dtype)]
        steps = len(program.circuits["add_product"].steps)
        spare = registers * 3 // 4 if len(fields) == 1 and steps < 16 else registers // 2
        cells = max(1, min(spare // len(fields), MOST_STEPS // steps))
        vectors = 4 if cells >= 24 else 2 if cells >= 8 else 1
        return cls(program, cells // vectors, vectors, size // max(x.itemsize for x in fields))

    @property
    def columns(self) -> int:
        return self.vectors * self.lanes


class TileBuilder:
    """Every address is that of a byte."""

    def __init__(self, context: Any, builder: Any, word: Any, tile: Tile) -> None:
        self.builder, self.tile, self.size = builder, tile, tile.program.dtype.itemsize
        self.fields = list(_fields(tile.program.dtype))
        (first, *others), given = {x for _, x in self.fields}, (context, builder, word, tile.lanes)
        is_short = not others and OnShortLanes.suit(tile.program.circuits["add_product"], first)
        self.on_lanes = OnShortLanes(*given, first) if is_short else OnLanes(*given)

    def _at(self, start: Any, offset: Any, kind: Any = BYTE) -> Any:
        offset = I64(offset) if isinstance(offset, int) else offset
        start = self.builder.bitcast(start, BYTE.as_pointer())
        return self.builder.bitcast(self.builder.gep(start, [offset]), kind.as_pointer())

    def _times(self, count: Any, size: int) -> Any:
        return self.builder.mul(count, I64(size))

    def _vector(self, dtype: DType) -> Any:
        return ir.VectorType(stored_type(dtype), self.tile.lanes)

    def put(self, panel: Any, place: Any, cell: Any) -> None:
        """Copy a cell to the planes of its group."""
        b, lanes = self.builder, self.tile.lanes
        lane = b.and_(place, I64(lanes - 1)) if len(self.fields) > 1 else I64(0)
        group = self._at(panel, self._times(b.sub(place, lane), self.size))
        for offset, dtype in self.fields:
            plane, kind = self._at(group, offset * lanes), stored_type(dtype)
            number = b.load(self._at(cell, offset, kind))
            b.store(number, self._at(plane, self._times(lane, dtype.itemsize), kind))

    def _gather(self, cells: Any) -> list[Any]:
        b = self.builder
        if len(self.fields) == 1:
            return [b.load(self._at(cells, 0, self._vector(self.fields[0][1])), align=1)]
        vectors = [self._vector(dtype)(None) for _, dtype in self.fields]
        for lane, (f, (offset, dtype)) in product(range(self.tile.lanes), enumerate(self.fields)):
            number = b.load(self._at(cells, lane * self.size + offset, stored_type(dtype)))
            vectors[f] = b.insert_element(vectors[f], number, I32(lane))
        return vectors

    def _scatter(self, cells: Any, vectors: list[Any]) -> None:
        b = self.builder
        if len(self.fields) == 1:
            b.store(vectors[0], self._at(cells, 0, vectors[0].type), align=1)
            return
        for lane, (f, (offset, dtype)) in product(range(self.tile.lanes), enumerate(self.fields)):
            place = self._at(cells, lane * self.size + offset, stored_type(dtype))
            b.store(b.extract_element(vectors[f], I32(lane)), place)

    def _widened(self, vectors: list[Any]) -> list[Any]:
        pairs = zip(vectors, self.fields, strict=True)
        return [self.on_lanes.widened(x, dtype) for x, (_, dtype) in pairs]

    def _add_product(self, c: list[Any], a: list[Any], b: list[Any]) -> tuple[list[Any], Any]:
        program = self.tile.program
        factors = b + a if program.flipped else a + b
        outputs, guard = self.on_lanes.apply(
            program.circuits["add_product"], self._widened(c) + factors
        )
        pairs = zip(outputs, self.fields, strict=True)
        return [self.on_lanes.narrowed(x, dtype) for x, (_, dtype) in pairs], guard

    def _turn(self, held: dict[Any, list[Any]], fired: Any, left: Any, panel: Any) -> None:
        """One term for every cell of the tile."""
        b, tile = self.builder, self.tile
        right = []
        for v in range(tile.vectors):
            planes = ((tile.lanes * (v * self.size + at), x) for at, x in self.fields)
            loaded = [b.load(self._at(panel, at, self._vector(x)), align=1) for at, x in planes]
            right.append(self._widened(loaded))
        for r in range(tile.rows):
            numbers = (self._at(left, r * self.size + at, stored_type(x)) for at, x in self.fields)
            factor = self._widened([spread(b, b.load(x), tile.lanes) for x in numbers])
            for v in range(tile.vectors):
                sums, guard = self._add_product(list(map(b.load, held[r, v])), factor, right[v])
                for x, place in zip(sums, held[r, v], strict=True):
                    b.store(x, place)
                b.store(b.or_(b.load(fired), guard), fired)

    def add(self, c: Any, stride: Any, shape: Any, left: Any, panel: Any, depth: Any) -> Any:
        """Whether it was done. At the edge of c the `shape` is smaller, and a copy serves."""
        b, tile, (height, width) = self.builder, self.tile, shape
        row_bytes = tile.columns * self.size
        edge = cgutils.alloca_once(b, I64, size=tile.rows * row_bytes // 8, zfill=False)
        is_edge = b.icmp_signed("<", b.mul(height, width), I64(tile.rows * tile.columns))

        def copy_edge(outward: bool) -> None:
            with cgutils.for_range(b, height) as row:
                ends = (
                    self._at(edge, self._times(row.index, row_bytes)),
                    self._at(c, b.mul(row.index, stride)),
                )
                cgutils.raw_memcpy(b, *ends[:: -1 if outward else 1], width, self.size)

        with b.if_then(is_edge, likely=False):
            cgutils.memset(b, self._at(edge, 0), I64(tile.rows * row_bytes), 0)
            copy_edge(outward=False)
        start = b.select(is_edge, self._at(edge, 0), self._at(c, 0))
        step = b.select(is_edge, I64(row_bytes), stride)
        places = {
            (r, v): self._at(self._at(start, self._times(step, r)), v * tile.lanes * self.size)
            for r, v in product(range(tile.rows), range(tile.vectors))
        }
        held = {
            key: [cgutils.alloca_once_value(b, x) for x in self._gather(place)]
            for key, place in places.items()
        }
        fired = cgutils.alloca_once_value(b, self.on_lanes.bit(False))
        with cgutils.for_range(b, depth) as k:
            a = self._at(left, self._times(k.index, tile.rows * self.size))
            self._turn(held, fired, a, self._at(panel, self._times(k.index, row_bytes)))
        lanes_fired = b.bitcast(b.load(fired), ir.IntType(tile.lanes))
        with b.if_then(is_done := b.icmp_unsigned("==", lanes_fired, lanes_fired.type(0))):
            for key, place in places.items():
                self._scatter(place, list(map(b.load, held[key])))
            with b.if_then(is_edge, likely=False):
                copy_edge(outward=True)
        return is_done


# What a kernel calls; `roles` says what each does.


def _tile_builder(context: Any, builder: Any, kind: Any, s: Any) -> TileBuilder:
    tile = Tile.of(kind.program)
    return TileBuilder(context, builder, lambda i: builder.extract_value(s, 1 + i), tile)


def _cell(context: Any, builder: Any, kind: Any, array: Any, *index: Any) -> Any:
    parts = context.make_array(kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, kind, parts, index)


@intrinsic
def to_lanes(_: Any, s: Any, panel: Any, place: Any, b: Any, k: Any, j: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> None:
        start = _cell(context, builder, panel, args[1], I64(0))
        cell = _cell(context, builder, b, *args[3:])
        _tile_builder(context, builder, s, args[0]).put(start, args[2], cell)

    return types.void(s, panel, types.int64, b, types.int64, types.int64), generate


@intrinsic
def add_tile(
    _: Any, s: Any, c: Any, corner: Any, shape: Any, left: Any, panel: Any, at: Any, depth: Any
) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        first, sizes = (cgutils.unpack_tuple(builder, x, 2) for x in args[2:4])
        stride = builder.extract_value(context.make_array(c)(context, builder, args[1]).strides, 0)
        factors = (
            _cell(context, builder, left, args[4], I64(0)),
            _cell(context, builder, panel, args[5], args[6]),
        )
        tile = _cell(context, builder, c, args[1], *first), stride, sizes
        return _tile_builder(context, builder, s, args[0]).add(*tile, *factors, args[7])

    pair = types.UniTuple(types.int64, 2)
    return types.boolean(s, c, pair, pair, left, panel, types.int64, types.int64), generate


@intrinsic
def tile_shape(_: Any, s: Any) -> Any:
    pair, tile = types.UniTuple(types.int64, 2), Tile.of(s.program)
    return pair(s), lambda context, builder, *_: context.make_tuple(
        builder, pair, [I64(tile.rows), I64(tile.columns)]
    )


thaw.IN_KERNELS += [
    (roles.tile_shape, tile_shape),
    (roles.to_lanes, to_lanes),
    (roles.add_tile, add_tile),
]
