"""The starts and ends of intervals as exact arrays: int64, float64, datetime64 or timedelta64."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sclub.errors import InputError

Coordinates = NDArray[Any]

_INT64 = np.iinfo(np.int64)
_NOUNS = {"i": "number", "f": "number", "M": "time", "m": "duration"}


def coordinates(starts: Any, ends: Any) -> tuple[Coordinates, Coordinates]:
    """Check the caller's two columns, and copy them into arrays of one type."""
    (left, left_zoned), (right, right_zoned) = _column(starts, "starts"), _column(ends, "ends")
    if len(left) != len(right):
        raise InputError(f"there are {len(left)} starts but {len(right)} ends")
    if not len(left):
        return left, left.copy()
    if _NOUNS[left.dtype.kind] != _NOUNS[right.dtype.kind]:
        raise InputError(f"starts holds {_NOUNS[left.dtype.kind]}s but ends holds {_NOUNS[right.dtype.kind]}s")
    if left_zoned != right_zoned:
        raise InputError(f"{'starts' if left_zoned else 'ends'} has a time zone but the other column has none")
    common = np.promote_types(left.dtype, right.dtype)
    return _widened(left, common, "starts"), _widened(right, common, "ends")


def distance(within: Any, dtype: np.dtype[Any]) -> int | float:
    """Check ``within``, and give it in the units of the coordinates. Whole units are rounded down."""
    if dtype.kind in "Mm":
        return _ticks(within, dtype)
    if _noun(within) != "number" or _is_missing(within) or not 0 <= within < math.inf:
        raise InputError(f"within must be a finite number, 0 or more, not {within!r}")
    return float(min(within, float(np.finfo(np.float64).max))) if dtype.kind == "f" else _floor(within)


def extended(ends: Coordinates, by: int | float) -> Coordinates:
    """``ends + by``, stopping at the largest value of the type, which no start can be past."""
    if ends.dtype.kind == "f":
        with np.errstate(over="ignore"):
            # Floats stand for decimals: 0.8 is within 0.1 of 0.7, though 0.7 + 0.1 < 0.8.
            slack = 2 * np.finfo(np.float64).eps * np.maximum(abs(ends), by) if by else 0.0
            return np.minimum(ends + by + slack, np.finfo(np.float64).max)
    unsigned = ends.view(np.uint64)
    room = np.uint64(_INT64.max) - unsigned
    return (unsigned + np.minimum(room, np.uint64(min(by, 2**64 - 1)))).view(np.int64)


def _column(given: Any, name: str) -> tuple[Coordinates, bool]:
    """One column as an array, and whether it held times with a zone. Those are converted to UTC."""
    if isinstance(given, str | bytes | set | frozenset | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a sequence of numbers or times, not {type(given).__name__}")
    if np.ma.is_masked(given):
        raise InputError(f"{name}[{np.ma.getmaskarray(np.ma.asarray(given)).argmax()}] is missing")
    dtype: Any = getattr(given, "dtype", None)
    zoned = bool(getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None))
    values: Coordinates
    if hasattr(given, "__array__"):
        values = np.asarray(given, f"M8[{dtype.unit}]" if zoned and hasattr(dtype, "unit") else None)
    else:
        values = np.fromiter(given, object)
    if values.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {values.ndim}")
    if values.dtype.kind not in "iufMm":
        values, zoned = _from_objects(values.tolist(), name)
    _refuse(~np.isfinite(values), values, name, "a coordinate must be present and finite")
    if values.dtype.kind == "u":
        _refuse(values > _INT64.max, values, name, "an integer coordinate must fit in 64 bits")
    if values.dtype.kind in "Mm":
        return _with_fixed_unit(values, name), zoned
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64, copy=False), zoned


def _from_objects(values: list[Any], name: str) -> tuple[Coordinates, bool]:
    kinds = set(map(type, values))
    if kinds == {float}:
        return np.array(values, np.float64), False
    if not kinds <= {int}:
        first = _noun(values[0])
        for position, value in enumerate(values):
            if _is_missing(value):
                raise InputError(f"{name}[{position}] is {value}; a coordinate must be present and finite")
            if _noun(value) is None or _noun(value) != first:
                wanted = f"a {first} like {name}[0]" if first else "a number or a time"
                raise InputError(f"{name}[{position}] is {value!r}, which is not {wanted}")
        if first != "number":
            return _from_times(values, name)
    return _from_numbers(values, all(issubclass(kind, Integral) for kind in kinds), name), False


def _from_numbers(values: list[Any], integers: bool, name: str) -> Coordinates:
    if integers:
        try:
            return np.array(list(map(int, values)), np.int64)
        except OverflowError:
            pass
    for position, value in enumerate(values):
        if not isinstance(value, float | np.floating) and not _INT64.min <= value <= _INT64.max:
            raise InputError(f"{name}[{position}] is {value}; a coordinate that is not a float must fit in 64 bits")
    if all(isinstance(value, Integral | Decimal) and value == _floor(value) for value in values):
        return np.array(list(map(int, values)), np.int64)
    for position, value in enumerate(values):
        if isinstance(value, Integral) and float(value) != int(value):
            raise InputError(f"{name}[{position}] is {value}, which would be rounded to match the floats beside it")
    return np.array(values, np.float64)


def _from_times(values: list[Any], name: str) -> tuple[Coordinates, bool]:
    zoned = [isinstance(value, datetime) and value.utcoffset() is not None for value in values]
    if any(zoned) != all(zoned):
        raise InputError(f"{name}[{zoned.index(True)}] has a time zone but {name}[{zoned.index(False)}] has none")
    scalars = list(map(_numpy_time, values))
    try:
        times = np.array(scalars, np.result_type(*{scalar.dtype for scalar in scalars}))
        for position, scalar in enumerate(scalars):
            if scalar.dtype != times.dtype and times[position].astype(scalar.dtype) != scalar:
                raise InputError(f"{name}[{position}] is {scalar}, which is out of range for {times.dtype}")
    except (OverflowError, TypeError):
        raise InputError(f"the values in {name} do not fit one unit of time") from None
    return times, zoned[0]


def _numpy_time(value: Any) -> Any:
    if hasattr(value, "to_numpy"):  # pandas keeps nanoseconds, which NumPy's constructors would drop.
        return value.to_numpy()
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        return np.datetime64(value.replace(tzinfo=None)) - np.timedelta64(offset)
    return np.timedelta64(value) if _noun(value) == "duration" else np.datetime64(value)


def _with_fixed_unit(times: Coordinates, name: str) -> Coordinates:
    """Months and years vary in length, so dates in those units become days."""
    if np.datetime_data(times.dtype)[0] not in ("Y", "M", "generic"):
        return times
    if times.dtype.kind == "m":
        raise InputError(f"{name} has the type {times.dtype}, whose unit has no fixed length")
    return times.astype("M8[D]")


def _widened(values: Coordinates, dtype: np.dtype[Any], name: str) -> Coordinates:
    """A copy in the type of both columns, unless that would change a value."""
    try:
        wide = values.astype(dtype)
    except OverflowError:
        raise InputError(f"{name} does not fit in {dtype}, the type of the other column") from None
    if values.dtype != dtype:
        with np.errstate(invalid="ignore"):
            changed = wide.astype(values.dtype) != values
        if dtype.kind == "f":
            changed |= wide >= 2.0**63
        _refuse(changed, values, name, f"{dtype}, the type of the other column, cannot hold it exactly")
    return wide


def _ticks(within: Any, dtype: np.dtype[Any]) -> int:
    if type(within) is timedelta:
        length = within // timedelta(microseconds=1) * _ATTOSECONDS["us"]
    elif _noun(within) == "duration" and not _is_missing(within):
        duration = _numpy_time(within)
        length = int(duration.astype(np.int64)) * _tick(duration.dtype)
    elif _noun(within) == "number" and within == 0:
        length = 0
    else:
        raise InputError(f"within must be a timedelta when the coordinates are times, not {within!r}")
    if length < 0:
        raise InputError(f"within must be 0 or more, not {within!r}")
    return length // _tick(dtype)


_ATTOSECONDS = {unit: 1000**power for power, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms"])} | {
    unit: seconds * 10**18 for unit, seconds in {"s": 1, "m": 60, "h": 3600, "D": 86400, "W": 604800}.items()
}


def _tick(dtype: np.dtype[Any]) -> int:
    """The length of a type's unit, in attoseconds."""
    unit, count = np.datetime_data(dtype)
    if unit not in _ATTOSECONDS:
        raise InputError(f"within has the type {dtype}, whose unit has no fixed length")
    return count * _ATTOSECONDS[unit]


def _floor(value: Any) -> int:
    return int(value) if isinstance(value, Integral) else math.floor(value)


def _noun(value: Any) -> str | None:
    if isinstance(value, timedelta | np.timedelta64):
        return "duration"
    if isinstance(value, date | np.datetime64):
        return "time"
    return "number" if isinstance(value, Real | Decimal) and not isinstance(value, bool) else None


def _is_missing(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_finite()
    return value is None or (_noun(value) is not None and bool(value != value))


def _refuse(bad: NDArray[np.bool_], values: Coordinates, name: str, reason: str) -> None:
    if bad.any():
        position = int(bad.argmax())
        raise InputError(f"{name}[{position}] is {values[position]}; {reason}")
