"""Short vectors for the kernels, which numba would handle one element at a time.

These are LLVM's portable vector types: each processor gets the widest instructions that it has.
Arrays are C-contiguous, and a vector is one whole row of one.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

# numba's annotations do not allow for the first argument, which callers leave out.
intrinsic: Any = extending.intrinsic


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(name=f"Lanes({dtype}, {width})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any, lanes: Lanes) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    row = context.cast(builder, args[1], signature.args[1], types.intp)
    element = builder.gep(data, [builder.mul(row, row.type(lanes.width))])
    return builder.bitcast(element, context.get_value_type(lanes).as_pointer())


def _broadcast(builder: Any, value: Any, like: Any) -> Any:
    first = builder.insert_element(like.type(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(
        first, first, ir.VectorType(ir.IntType(32), like.type.count)(None)
    )


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, row: Any, width: Any) -> Any:
    """`array[row]`, whose length is the constant `width`."""
    if not isinstance(width, types.IntegerLiteral) or array.layout != "C":
        return None
    lanes = Lanes(array.dtype, width.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, args, lanes), align=1)

    return lanes(array, row, width), generate


@intrinsic
def store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row_pointer(context, builder, signature, args, lanes), align=1)

    return types.none(array, row, lanes), generate


def _arithmetic(on_integers: str) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        name = "f" + on_integers if isinstance(left.dtype, types.Float) else on_integers
        return left(left, right), lambda _c, builder, _s, args: getattr(builder, name)(*args)

    return intrinsic(operation)


add = _arithmetic("add")
subtract = _arithmetic("sub")
multiply = _arithmetic("mul")


@intrinsic
def repeat(_: Any, value: Any, like: Any) -> Any:
    """A vector of the same type as `like`, with `value` in every lane."""
    return like(like.dtype, like), lambda _c, builder, _s, args: _broadcast(builder, *args)


@intrinsic
def four_columns(_: Any, array: Any, block: Any) -> Any:
    """The columns of eight rows of four, with the rows in an order that takes few shuffles."""
    lanes = Lanes(array.dtype, 8)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def mix(left: Any, right: Any, picks: list[int], shift: int) -> list[Any]:
            masks = (picks, [pick + shift for pick in picks])
            kind = ir.VectorType(ir.IntType(32), 8)
            return [builder.shuffle_vector(left, right, kind(mask)) for mask in masks]

        start = _row_pointer(context, builder, signature, args, Lanes(array.dtype, 32))
        start = builder.bitcast(start, context.get_value_type(lanes).as_pointer())
        parts = [builder.load(cgutils.gep(builder, start, i), align=1) for i in range(4)]
        singles, pairs = [0, 8, 2, 10, 4, 12, 6, 14], [0, 1, 4, 5, 8, 9, 12, 13]
        halves = mix(parts[0], parts[1], singles, 1), mix(parts[2], parts[3], singles, 1)
        (a, c), (b, d) = (mix(left, right, pairs, 2) for left, right in zip(*halves, strict=True))
        return context.make_tuple(builder, signature.return_type, [a, b, c, d])

    return types.UniTuple(lanes, 4)(array, block), generate


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args), *args)

    return left(left, right), generate


@intrinsic
def count_at_least(_: Any, left: Any, right: Any) -> Any:
    """In how many lanes of floats `left` reaches `right`."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">=", *args), ir.IntType(left.width))
        return builder.ctpop(builder.zext(bits, ir.IntType(64)))

    return types.int64(left, right), generate


@intrinsic
def smallest(_: Any, lanes: Any) -> Any:
    """The least of a vector of int32."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [args[0].type])
        name = f"llvm.vector.reduce.smin.v{lanes.width}i32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return types.int32(lanes), generate


@intrinsic
def at_most(_: Any, lanes: Any, limit: Any) -> Any:
    """One bit for each int32 lane that does not exceed `limit`."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        limits = _broadcast(builder, args[1], args[0])
        bits = builder.bitcast(builder.icmp_signed("<=", args[0], limits), ir.IntType(lanes.width))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(lanes, types.int32), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate
