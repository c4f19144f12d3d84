"""A numba value that holds one number for each of 8 or 16 draws.

Kernels compute with `Lanes` as they would with floats, and every operation becomes a vector
instruction of whatever width the processor has. Nothing is left to the auto-vectoriser, which
gives up on the gathers and branches of a population model.

Work arrays are flat, and `load` and `store` address them in rows of `LANES` numbers.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.core.types.containers import UniTuple
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable


def _suitable_width() -> int:
    """Sixteen lanes hide the latency of AVX-512, but spill from narrower registers and cache."""
    try:
        return 16 if binding.get_host_cpu_features().get("avx512f") else 8
    except RuntimeError:  # LLVM cannot tell on some systems
        return 8


LANES = _suitable_width()

Lanes: TypeAlias = Any
Mask: TypeAlias = Any

_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)
_BITS = ir.VectorType(ir.IntType(1), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


class _MaskType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Mask")


_lanes, _mask = _LanesType(), _MaskType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _lanes:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_FLOATS(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _define(operation: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    """Let a binary operator take two `Lanes`, or one and a plain number."""

    def typer(left: Any, right: Any) -> Any:
        known = all(kind == _lanes or isinstance(kind, types.Number) for kind in (left, right))
        return result if known and _lanes in (left, right) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

    type_callable(operation)(lambda _context: typer)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(operation, *kinds)(lower)


def _arithmetic(instruction: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))


def _comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _lanes, _arithmetic(_instruction))
    _define(getattr(operator, "i" + _name), _lanes, _arithmetic(_instruction))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _mask, _comparison(_symbol))


@intrinsic
def splat(_typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _lanes(number), lambda context, builder, _, values: _as_lanes(
        context, builder, number, values[0]
    )


@intrinsic
def where(_typing: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane. A comparison with NaN is false."""

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        yes = _as_lanes(context, builder, if_true, values[1])
        return builder.select(values[0], yes, _as_lanes(context, builder, if_false, values[2]))

    return _lanes(mask, if_true, if_false), lower


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    """Whether a comparison holds in at least one lane."""

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), lower


def _row_start(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(data, [builder.mul(row, row.type(LANES))])


@intrinsic
def load(_typing: Any, work: Any, row: Any) -> Any:
    """Read one row of a work array."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = _row_start(context, builder, signature, values)
        return builder.load(builder.bitcast(start, _FLOATS.as_pointer()), align=8)

    return _lanes(work, row), lower


@intrinsic
def store(_typing: Any, work: Any, row: Any, value: Any) -> Any:
    """Write one row of a work array."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.bitcast(
            _row_start(context, builder, signature, values), _FLOATS.as_pointer()
        )
        builder.store(_as_lanes(context, builder, value, values[2]), start, align=8)
        return context.get_dummy_value()

    return types.none(work, row, value), lower


def _cells(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    table = context.make_array(kind)(context, builder, values[0])
    place = [context.cast(builder, values[n], signature.args[n], types.intp) for n in (1, 2)]
    start = cgutils.get_item_pointer(context, builder, kind, table, place)
    return builder.bitcast(start, _FLOATS.as_pointer())


@intrinsic
def load_columns(_typing: Any, table: Any, row: Any, first: Any) -> Any:
    """Read `LANES` columns of a table in which they lie side by side."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_cells(context, builder, signature, values), align=8)

    return _lanes(table, row, first), lower


@intrinsic
def store_columns(_typing: Any, table: Any, row: Any, first: Any, value: Any) -> Any:
    """Write them."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], _cells(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(table, row, first, value), lower


@intrinsic
def load_lagged(_typing: Any, work: Any, row: Any, lag: Any) -> Any:
    """Read each lane from `row - lag`, the lag being a whole number of its own."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = _row_start(context, builder, signature, values)
        rows_back = builder.mul(builder.fptosi(values[2], _INTEGERS), _INTEGERS(LANES))
        offsets = builder.sub(_INTEGERS(list(range(LANES))), rows_back)
        result = _FLOATS(ir.Undefined)
        for lane in map(ir.IntType(32), range(LANES)):
            address = builder.gep(start, [builder.extract_element(offsets, lane)])
            result = builder.insert_element(result, builder.load(address), lane)
        return result

    return _lanes(work, row, lag), lower


_MANTISSA_BITS = 52
_TWO_TO_THE_52 = 0x4330000000000000
_ROOT_HALF = 0x3FE6A09E667F3BCD
_ONE = 0x3FF0000000000000


@intrinsic
def split_binary(_typing: Any, positive: Any) -> Any:
    """The m in [sqrt(1/2), sqrt(2)) and the whole k for which the number is m 2^k."""
    result = UniTuple(_lanes, 2)

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = builder.add(builder.bitcast(values[0], _INTEGERS), _INTEGERS(_ONE - _ROOT_HALF))
        fraction = builder.and_(bits, _INTEGERS(2**_MANTISSA_BITS - 1))
        mantissa = builder.bitcast(builder.add(fraction, _INTEGERS(_ROOT_HALF)), _FLOATS)
        biased = builder.or_(
            builder.lshr(bits, _INTEGERS(_MANTISSA_BITS)), _INTEGERS(_TWO_TO_THE_52)
        )
        exponent = builder.fsub(builder.bitcast(biased, _FLOATS), _FLOATS(2.0**52 + 1023))
        return context.make_tuple(builder, result, (mantissa, exponent))

    return result(positive), lower


@intrinsic
def nearest_power_of_two(_typing: Any, exponent: Any) -> Any:
    """The whole number k nearest to `exponent`, and 2^k."""
    result = UniTuple(_lanes, 2)

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        shift = _FLOATS(1.5 * 2.0**52 + 1023)  # adding this rounds, and leaves k in the low bits
        shifted = builder.fadd(values[0], shift)
        power = builder.shl(builder.bitcast(shifted, _INTEGERS), _INTEGERS(_MANTISSA_BITS))
        whole = builder.fsub(shifted, shift)
        return context.make_tuple(builder, result, (whole, builder.bitcast(power, _FLOATS)))

    return result(exponent), lower
