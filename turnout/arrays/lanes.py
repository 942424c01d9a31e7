"""Eight whole numbers of 32 bits, on which a kernel works with one instruction.

numba can find such instructions for a plain loop. But it then tests, for each row, whether the
tables overlap, which takes several times as long as the work on a row of fifty.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

LANES = 8

Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, own: models.PrimitiveModel(manager, own, _VECTOR))

_Typed: TypeAlias = tuple[Any, Callable[..., Any]]
"""What numba asks of an intrinsic: its signature, and a function that writes its code."""
intrinsic: Callable[[Callable[..., _Typed]], Callable[..., Any]] = extending.intrinsic


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of a table's cells from a row and a column on. Its width must be a multiple of LANES."""
    table = signature.args[0]
    assert table.dtype == types.int32
    places = zip(arguments[1:3], signature.args[1:3], strict=True)
    index = [context.cast(builder, value, kind, types.intp) for value, kind in places]
    cells = context.make_array(table)(context, builder, arguments[0])
    first = cgutils.get_item_pointer(
        context, builder, table, cells, index, boundscheck=context.enable_boundscheck
    )
    return builder.bitcast(first, _VECTOR.as_pointer())


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> _Typed:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4, typ=_VECTOR)

    return _LANES(table, row, column), code


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> _Typed:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)

    return types.none(table, row, column, lanes), code


@intrinsic
def same(_: Any, number: Any) -> _Typed:
    """That number in every lane."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros, value = _VECTOR(None), context.cast(builder, arguments[0], number, types.int32)
        first = builder.insert_element(zeros, value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, zeros, zeros)

    return _LANES(number), code


@intrinsic
def plus(_: Any, a: Any, b: Any) -> _Typed:
    return _LANES(a, b), lambda context, builder, signature, arguments: builder.add(*arguments)


@intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> _Typed:
    """In each lane, `then if a < b else otherwise`."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("<", *arguments[:2]), *arguments[2:])

    return _LANES(a, b, then, otherwise), code


@intrinsic
def any_less(_: Any, a: Any, b: Any) -> _Typed:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed("<", *arguments), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(a, b), code
