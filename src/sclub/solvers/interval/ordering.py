"""Sorting endpoints. NumPy sorts values several times faster than it sorts positions, so each value carries its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sclub.model.arrays import Int32, Int64, Mask


def integer_keys(values: NDArray[Any]) -> Int64:
    """Integers that compare as the values do."""
    if values.dtype.kind != "f":
        return np.asarray(values, np.int64)
    bits = np.add(values, 0.0, dtype=np.float64).view(np.int64)  # Adding zero turns -0.0 into 0.0.
    if bits.min(initial=0) < 0:
        bits ^= (bits >> 63) & np.iinfo(np.int64).max
    return bits


def sort(keys: Int64, groups: Int32 | None, late: Mask | None = None) -> tuple[Int64, Int64]:
    """The positions in order of group, then key, then ``late``, then position; and the keys in that order."""
    if not len(keys):
        return np.empty(0, np.int64), keys.copy()
    position_bits = len(keys).bit_length()
    tie_bits = position_bits + (late is not None)
    key_bits = 63 - tie_bits - (0 if groups is None else int(groups.max()).bit_length())
    least = keys.min()
    dropped = max((int(keys.max()) - int(least)).bit_length() - key_bits, 0)

    packed = keys - least
    packed.view(np.uint64)[:] >>= np.uint64(dropped)
    if groups is not None:
        packed |= np.left_shift(groups, key_bits, dtype=np.int64)
    packed <<= tie_bits
    if late is not None:
        packed |= np.left_shift(late, position_bits, dtype=np.int64)
    packed |= np.arange(len(keys), dtype=np.int32)
    packed.sort()

    order = packed & ((1 << position_bits) - 1)
    packed >>= tie_bits
    if not dropped:
        packed &= (1 << key_bits) - 1
        packed += least
        return order, packed
    keys = keys.take(order)
    _finish(packed, order, keys)
    return order, keys


def _finish(prefixes: Int64, order: Int64, keys: Int64) -> None:
    """Sort, in place, the runs whose keys differ only in the low bits that there was no room for."""
    falls = np.flatnonzero(keys[1:] < keys[:-1])
    runs = prefixes[falls[prefixes[falls] == prefixes[falls + 1]]]
    runs = runs[np.diff(runs, prepend=-1) > 0]
    firsts = np.searchsorted(prefixes, runs)
    sizes = np.searchsorted(prefixes, runs, "right") - firsts
    places = np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    sources = places[np.lexsort((keys[places], prefixes[places]))]
    order[places], keys[places] = order[sources], keys[sources]
