"""The clusters that remain among intervals, and their diameters, from one sort and without edges.

In order of start, a cluster is a run in which each interval meets an earlier one. Its diameter is the distance
from the interval that ends first to the one that starts last, and the greedy walk between them is shortest.
"""

from typing import NamedTuple

import numpy as np

from sclub.jit import kernel, step
from sclub.model.arrays import Int32, Int64, Mask
from sclub.model.coordinates import Coordinates
from sclub.model.intervals import Intervals


class Row(NamedTuple):
    """Intervals in order of group and start. One meets a later one in its group if it ends past that one's start."""

    records: Int64
    groups: Int32
    starts: Int64
    ends: Int64
    closed: bool


class Runs(NamedTuple):
    """The clusters, from left to right, by position in a ``Row``."""

    #: One past each cluster's last interval.
    end: Int32
    #: The interval that ends first.
    leftmost: Int32
    diameter: Int32


def check(data: Intervals, kept: Mask, s: int) -> tuple[Int32, tuple[int, int] | None]:
    row, runs = _clusters(data, kept)
    cluster_of = np.full(len(data), -1, np.int32)
    _number(row.records, runs.end, np.full(len(runs.end), -1, np.int32), cluster_of)
    if runs.diameter.max(initial=0) <= s:
        return cluster_of, None
    wide = np.argmax(runs.diameter > s)
    return cluster_of, (int(row.records[runs.leftmost[wide]]), int(row.records[runs.end[wide] - 1]))


def diameters(data: Intervals, cluster_of: Int32) -> Int32:
    row, runs = _clusters(data, cluster_of >= 0)
    result = np.empty_like(runs.diameter)
    result[cluster_of[row.records[runs.leftmost]]] = runs.diameter
    return result


def contacts(data: Intervals, cluster_of: Int32) -> tuple[Int64, Int32]:
    """Each deleted interval's rank among the deleted, paired with each cluster that it overlaps."""
    row, runs = _clusters(data, cluster_of >= 0)
    firsts = np.append(0, runs.end)[:-1]
    groups, starts, ends = row.groups[firsts], row.starts[firsts], np.maximum.reduceat(row.ends, firsts)
    # A cluster has no gaps, so an interval meets it exactly when it meets its span; and the spans are in order.
    gone = _select(data, np.flatnonzero(cluster_of < 0))
    before = _count_before(groups, ends, gone.groups, gone.starts, ties=not row.closed)
    counts = np.maximum(_count_before(groups, starts, gone.groups, gone.ends, ties=row.closed) - before, 0)
    rows = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    touched = np.arange(len(rows)) + (before - (np.cumsum(counts) - counts))[rows]
    return rows, cluster_of[row.records[firsts]][touched]


def _count_before(groups: Int32, values: Int64, at_groups: Int32, at_values: Int64, ties: bool) -> Int64:
    """``searchsorted`` on pairs of group and value."""
    scale = np.sort(values)
    keys = groups.astype(np.int64) << 32 | np.searchsorted(scale, values)
    wanted = at_groups.astype(np.int64) << 32 | np.searchsorted(scale, at_values, "right" if ties else "left")
    return np.searchsorted(keys, wanted).astype(np.int64)


def _clusters(data: Intervals, kept: Mask) -> tuple[Row, Runs]:
    row = _select(data, _roughly_by_start(data, kept))
    if (row.starts[1:] < row.starts[:-1]).any():
        _reorder(row, np.argsort(row.starts, kind="stable"))
    if data._group_codes is not None:
        narrow = row.groups.astype(np.min_scalar_type(row.groups.max(initial=0)))  # Up to 16 bits sort by radix.
        _reorder(row, np.argsort(narrow, kind="stable"))
    runs = Runs(*np.empty((3, len(row.records)), np.int32))
    count = _find_runs(row, runs)
    return row, Runs(*(column[:count] for column in runs))


def _roughly_by_start(data: Intervals, kept: Mask) -> Int64:
    """The kept records by the leading bits of their starts. This is quick, and leaves little for the exact sort."""
    records = np.flatnonzero(kept)
    if not len(records):
        return records
    keys, spare = _as_integers(data._spans()[0].take(records)), len(data).bit_length()
    keys >>= max((int(keys.max()) - int(keys.min())).bit_length() + spare - 62, 0)
    keys -= keys.min()
    keys <<= spare
    keys |= records
    keys.sort()
    keys &= (1 << spare) - 1
    return keys


def _reorder(row: Row, order: Int64) -> None:
    moved = np.flatnonzero(order != np.arange(len(order), dtype=np.int32))
    sources = order[moved]
    for column in (row.records, row.groups, row.starts, row.ends):
        column[moved] = column[sources]


def _select(data: Intervals, records: Int64) -> Row:
    starts, ends, closed = data._spans()
    groups = np.zeros(len(records), np.int32) if data._group_codes is None else data._group_codes[records]
    return Row(records, groups, _as_integers(starts.take(records)), _as_integers(ends.take(records)), bool(closed))


def _as_integers(values: Coordinates) -> Int64:
    """Overwrite values with integers that compare as they do. The bits of a float's magnitude already do."""
    if values.dtype.kind != "f":
        return values
    negative = values < 0
    bits = np.abs(values, out=values).view(np.int64)
    return np.negative(bits, out=bits, where=negative)


@kernel
def _find_runs(row: Row, runs: Runs) -> int:
    if not row.closed:
        _put_empty_first(row)
    count, first = 0, 0
    while first < len(row.records):
        end, leftmost, reach = first + 1, first, row.ends[first]
        while end < len(row.records) and row.groups[end] == row.groups[first] and _meets(row, reach, end):
            reach = max(reach, row.ends[end])
            if row.ends[end] < row.ends[leftmost]:
                leftmost = end
            end += 1
        runs.end[count], runs.leftmost[count], runs.diameter[count] = end, leftmost, _walk(row, first, end, leftmost)
        count, first = count + 1, end
    return count


@step
def _meets(row: Row, reach: int, later: int) -> bool:
    return row.starts[later] < reach or (row.closed and row.starts[later] == reach)


@step
def _put_empty_first(row: Row) -> None:
    """An empty half-open interval does not meet those that start where it does, so it must come before them."""
    records, groups, starts, ends, _ = row
    slot = 0
    for i in range(len(records)):
        if starts[i] != starts[slot] or groups[i] != groups[slot]:
            slot = i
        if ends[i] == starts[i]:
            records[i], records[slot] = records[slot], records[i]
            ends[i], ends[slot] = ends[slot], ends[i]
            slot += 1


@step
def _walk(row: Row, first: int, end: int, leftmost: int) -> int:
    """The distance from ``leftmost`` to the last interval of its cluster."""
    distance = 1 if end - first > 1 else 0
    reach = next_reach = row.ends[leftmost]
    for i in range(first, end):
        if i != leftmost and not _meets(row, reach, i):
            distance, reach = distance + 1, next_reach
        next_reach = max(next_reach, row.ends[i])
    return distance


@kernel
def _number(records: Int64, ends: Int32, names: Int32, cluster_of: Int32) -> None:
    """Number the clusters in order of their first record."""
    run = 0
    for i in range(len(records)):
        run += i == ends[run]
        cluster_of[records[i]] = run
    count = 0
    for record in range(len(cluster_of)):
        run = cluster_of[record]
        if run >= 0:
            if names[run] < 0:
                names[run] = count
                count += 1
            cluster_of[record] = names[run]
