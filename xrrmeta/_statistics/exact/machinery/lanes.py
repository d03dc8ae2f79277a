"""Short vectors for the kernels, which numba would handle one element at a time.

These are LLVM's portable vector types: each processor gets the widest instructions that it has,
and the same results. They take + - * /, also with a number. Arrays are C-contiguous.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

# numba's annotations do not allow for the first argument, which callers leave out.
intrinsic: Any = extending.intrinsic
_INDEX = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(name=f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _pointer(context: Any, builder: Any, signature: Any, args: Any, lanes: Lanes, step: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    element = builder.gep(data, [builder.mul(index, index.type(step))])
    return builder.bitcast(element, context.get_value_type(lanes).as_pointer())


def _spread(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """Leave a vector as it is, and put a number in every lane."""
    if isinstance(kind, Lanes):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    number = context.cast(builder, value, kind, lanes.dtype)
    first = builder.insert_element(empty, number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, lanes.width)(None))


def _loader(by_row: bool) -> Any:
    def load(_: Any, array: Any, index: Any, width: Any) -> Any:
        if not isinstance(width, types.IntegerLiteral) or array.layout != "C":
            return None
        lanes = Lanes(array.dtype, width.literal_value)

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            step = lanes.width if by_row else 1
            return builder.load(_pointer(context, builder, signature, args, lanes, step), align=1)

        return lanes(array, index, width), generate

    return intrinsic(prefer_literal=True)(load)


# Of (array, index, constant width): that row of the array, and the elements from that one on.
load, load_from = _loader(by_row=True), _loader(by_row=False)


def _storer(by_row: bool) -> Any:
    def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            place = _pointer(context, builder, signature, args, lanes, lanes.width if by_row else 1)
            builder.store(args[2], place, align=1)

        return types.none(array, index, lanes), generate

    return intrinsic(store)


store, store_from = _storer(by_row=True), _storer(by_row=False)


@intrinsic
def joined(_: Any, first: Any, second: Any) -> Any:
    both = Lanes(first.dtype, 2 * first.width)
    order = ir.VectorType(_INDEX, both.width)(list(range(both.width)))
    return both(first, second), lambda _c, builder, _s, args: builder.shuffle_vector(*args, order)


def _on_pair(operate: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        lanes = left if isinstance(left, Lanes) else right

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pairs = zip(args, signature.args, strict=True)
            return operate(builder, *(_spread(context, builder, *pair, lanes) for pair in pairs))

        return (result or lanes)(left, right), generate

    return intrinsic(operation)


def _is_float(vector: Any) -> bool:
    return not isinstance(vector.type.element, ir.IntType)


def _compare(builder: Any, sign: str, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _is_float(left) else builder.icmp_signed)(sign, left, right)


def _overload(symbol: Any, name: str) -> None:
    """Define an operator on vectors, without `overload`, which would compile for each use."""

    def typer(left: Any, right: Any) -> Any:
        return next((side for side in (left, right) if isinstance(side, Lanes)), None)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args, signature.args, strict=True)
        left, right = (_spread(context, builder, *pair, signature.return_type) for pair in pairs)
        return getattr(builder, "f" * _is_float(left) + name)(left, right)

    extending.type_callable(symbol)(lambda _context: typer)
    for sides in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        extending.lower_builtin(symbol, *sides)(generate)


_overload(operator.add, "add")
_overload(operator.sub, "sub")
_overload(operator.mul, "mul")
_overload(operator.truediv, "div")

larger = _on_pair(lambda builder, a, b: builder.select(_compare(builder, ">", a, b), a, b))
smaller = _on_pair(lambda builder, a, b: builder.select(_compare(builder, "<", a, b), a, b))
# Of (number, vector): a vector of that type with the number in every lane.
repeat = _on_pair(lambda _builder, number, _like: number)
# One bit for each lane in which the first reaches the second.
at_least = _on_pair(
    lambda builder, a, b: builder.zext(
        builder.bitcast(_compare(builder, ">=", a, b), ir.IntType(a.type.count)), ir.IntType(64)
    ),
    types.int64,
)


@intrinsic
def where_above(_: Any, lanes: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    """Choose `then` in each lane that exceeds `limit`. All but the first can be numbers."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args, signature.args, strict=True)
        left, right, *choices = (_spread(context, builder, *pair, lanes) for pair in pairs)
        return builder.select(_compare(builder, ">", left, right), *choices)

    return lanes(lanes, limit, then, otherwise), generate


def _mix(builder: Any, pair: Sequence[Any], picks: list[int], shift: int) -> list[Any]:
    masks, kind = (picks, [pick + shift for pick in picks]), ir.VectorType(_INDEX, 8)
    return [builder.shuffle_vector(*pair, kind(mask)) for mask in masks]


def _eight_rows(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    start = _pointer(context, builder, signature, args, Lanes(signature.args[0].dtype, 8), 32)
    return [builder.load(cgutils.gep(builder, start, i), align=1) for i in range(4)]


@intrinsic
def four_columns(_: Any, array: Any, block: Any) -> Any:
    """Load eight rows of four doubles as columns. Rows 1 and 2 change places, as do 5 and 6."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        parts = _eight_rows(context, builder, signature, args)
        singles, pairs = [0, 8, 2, 10, 4, 12, 6, 14], [0, 1, 4, 5, 8, 9, 12, 13]
        halves = (_mix(builder, parts[at : at + 2], singles, 1) for at in (0, 2))
        (a, c), (b, d) = (_mix(builder, both, pairs, 2) for both in zip(*halves, strict=True))
        return context.make_tuple(builder, signature.return_type, [a, b, c, d])

    return types.UniTuple(Lanes(array.dtype, 8), 4)(array, block), generate


@intrinsic
def four_narrow_columns(_: Any, array: Any, block: Any) -> Any:
    """Load eight rows of four int32 as columns in single precision, the even rows first."""
    floats = Lanes(types.float32, 8)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = context.get_value_type(floats)
        parts = [builder.sitofp(it, kind) for it in _eight_rows(context, builder, signature, args)]
        singles, pairs = [0, 8, 1, 9, 4, 12, 5, 13], [0, 1, 8, 9, 4, 5, 12, 13]
        halves = (_mix(builder, parts[at : at + 2], singles, 2) for at in (0, 2))
        (a, b), (c, d) = (_mix(builder, both, pairs, 2) for both in zip(*halves, strict=True))
        return context.make_tuple(builder, signature.return_type, [a, b, c, d])

    return types.UniTuple(floats, 4)(array, block), generate


@intrinsic
def transpose(_: Any, array: Any, start: Any, stride: Any, out: Any, place: Any, step: Any) -> Any:
    """Copy a square of 16 rows, `stride` elements apart, to the columns of rows `step` apart."""
    row = Lanes(array.dtype, 16)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def rows(at: int) -> list[Any]:
            data = context.make_array(signature.args[at])(context, builder, args[at]).data
            first, gap, kind = args[at + 1], args[at + 2], context.get_value_type(row).as_pointer()
            places = (builder.add(first, builder.mul(gap, gap.type(i))) for i in range(16))
            return [builder.bitcast(builder.gep(data, [it]), kind) for it in places]

        vectors = [builder.load(it, align=1) for it in rows(0)]
        # Four perfect shuffles, each of which interleaves the first eight rows with the last.
        halves = [[half + i // 2 + 16 * (i % 2) for i in range(16)] for half in (0, 8)]
        for _ in range(4):
            vectors = [
                builder.shuffle_vector(*vectors[i::8], ir.VectorType(_INDEX, 16)(picks))
                for i in range(8)
                for picks in halves
            ]
        for vector, pointer in zip(vectors, rows(3), strict=True):
            builder.store(vector, pointer, align=1)

    return types.none(array, types.intp, types.intp, out, types.intp, types.intp), generate


@intrinsic
def smallest(_: Any, lanes: Any) -> Any:
    """Take the least of a vector of int32, or of float32 that are not negative."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        # Such floats are in the order of their bits.
        bits = builder.bitcast(args[0], ir.VectorType(_INDEX, lanes.width))
        name = f"llvm.vector.reduce.smin.v{lanes.width}i32"
        least = _call(builder, name, _INDEX, [bits])
        return builder.bitcast(least, context.get_value_type(lanes.dtype))

    return lanes.dtype(lanes), generate


def _call(builder: Any, name: str, result: Any, args: list[Any]) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


# Of two vectors of int16. A sum that would overflow is the largest number.
capped_sum = _on_pair(
    lambda builder, a, b: _call(builder, f"llvm.sadd.sat.v{a.type.count}i16", a.type, [a, b])
)


@intrinsic
def less_product(_: Any, lanes: Any, left: Any, right: Any) -> Any:
    """Subtract the product of the other two from the first, in single precision.

    A processor may round once or twice, so this is only for where rounding decides nothing.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args, signature.args, strict=True)
        start, one, other = (_spread(context, builder, *pair, lanes) for pair in pairs)
        name = f"llvm.fmuladd.v{lanes.width}f32"
        return _call(builder, name, start.type, [builder.fneg(one), other, start])

    return lanes(lanes, left, right), generate


@intrinsic
def magnitude(_: Any, lanes: Any) -> Any:
    """Take absolute values, in single precision."""
    name = f"llvm.fabs.v{lanes.width}f32"
    return lanes(lanes), lambda _c, builder, _s, args: _call(
        builder, name, args[0].type, list(args)
    )


@intrinsic
def signs(_: Any, lanes: Any) -> Any:
    """Set one bit for each negative lane, in single precision."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], ir.VectorType(_INDEX, lanes.width))
        negative = builder.icmp_signed("<", bits, bits.type(None))
        return builder.zext(builder.bitcast(negative, ir.IntType(lanes.width)), ir.IntType(64))

    return types.int64(lanes), generate


@intrinsic
def as_floats(_: Any, lanes: Any) -> Any:
    """Convert a vector of int32 to single precision."""
    floats = Lanes(types.float32, lanes.width)
    return floats(lanes), lambda c, builder, _s, a: builder.sitofp(a[0], c.get_value_type(floats))


@intrinsic
def as_integers(_: Any, lanes: Any) -> Any:
    """Convert a vector of floats to int32, cut towards 0."""
    whole = Lanes(types.int32, lanes.width)
    return whole(lanes), lambda c, builder, _s, a: builder.fptosi(a[0], c.get_value_type(whole))


@intrinsic
def narrowed(_: Any, lanes: Any, shift: Any) -> Any:
    """Shift a vector of int32 that are not negative to the right, into int16. It is capped."""
    narrow = Lanes(types.int16, lanes.width)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shifted = builder.ashr(args[0], _spread(context, builder, args[1], shift, lanes))
        top = shifted.type(2**15 - 1)
        capped = builder.select(builder.icmp_signed("<", shifted, top), shifted, top)
        return builder.trunc(capped, context.get_value_type(narrow))

    return narrow(lanes, shift), generate


@intrinsic
def bit_count(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@intrinsic
def highest_bit(_: Any, bits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.sub(args[0].type(63), builder.ctlz(args[0], ir.IntType(1)(1)))

    return types.int64(types.int64), generate


@intrinsic
def element(_: Any, lanes: Any, lane: Any) -> Any:
    return lanes.dtype(lanes, lane), lambda _c, builder, _s, args: builder.extract_element(*args)


@intrinsic
def split_exponent(_: Any, lanes: Any) -> Any:
    """Positive normal doubles as f·2^e, with f from √½ to √2. Gives f and e, both as doubles."""
    root_of_half = 0x3FE6A09E667F3BCD

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.VectorType(ir.IntType(64), lanes.width)
        bits = builder.bitcast(args[0], wide)
        exponent = builder.ashr(builder.sub(bits, wide(root_of_half)), wide(52))
        fraction = builder.bitcast(builder.sub(bits, builder.shl(exponent, wide(52))), args[0].type)
        narrow = builder.trunc(exponent, ir.VectorType(_INDEX, lanes.width))
        parts = [fraction, builder.sitofp(narrow, args[0].type)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(lanes, 2)(lanes), generate
