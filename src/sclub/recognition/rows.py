"""Lists of integers, packed end to end."""

from typing import NamedTuple

import numpy as np

from sclub.jit import kernel
from sclub.model.arrays import Int32, Int64


class Rows(NamedTuple):
    """Row i is ``indices[indptr[i]:indptr[i + 1]]``, increasing. Unlike a ``Csr``, it need not be symmetric."""

    indptr: Int64
    indices: Int32


def lengths(rows: Rows) -> Int64:
    return rows.indptr[1:] - rows.indptr[:-1]


def offsets(sizes: Int64) -> Int64:
    """The ``indptr`` of rows with these lengths."""
    indptr = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=indptr[1:])
    return indptr


def owners(rows: Rows) -> Int32:
    """The row of each entry."""
    return np.arange(len(rows.indptr) - 1, dtype=np.int32).repeat(lengths(rows))


def grouped(key: Int32, count: int) -> Rows:
    """Row k lists the positions where ``key`` is k. Negative keys are left out."""
    present = key >= 0
    return transposed(Rows(offsets(present.astype(np.int64)), key[present]), count)


def transposed(rows: Rows, count: int) -> Rows:
    """Row k lists the rows that hold k, for k below ``count``."""
    indptr = offsets(np.bincount(rows.indices, minlength=count))
    indices = np.empty(len(rows.indices), np.int32)
    _scatter(rows, indptr[:-1].copy(), indices)
    return Rows(indptr, indices)


@kernel
def _scatter(rows: Rows, cursor: Int64, indices: Int32) -> None:
    for row in range(len(rows.indptr) - 1):
        for e in range(rows.indptr[row], rows.indptr[row + 1]):
            indices[cursor[rows.indices[e]]] = row
            cursor[rows.indices[e]] += 1
