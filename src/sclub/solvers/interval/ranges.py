"""Intervals as ranges of maximal cliques.

Number the maximal cliques 1..k from left to right. An interval is then the range ``lo..hi`` of the cliques
that hold it, and two intervals overlap exactly when their ranges do. Every clique is the ``lo`` of one
interval or more, and the ``hi`` of one or more.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sclub.jit import kernel
from sclub.model.arrays import Int32, Int64
from sclub.solvers.interval.ordering import integer_keys, sort


class ByEnd(NamedTuple):
    """The ranges in order of ``hi``."""

    lo: Int32
    hi: Int32


@dataclass(frozen=True, eq=False)
class Ranges:
    by_end: ByEnd
    #: The input position of each entry of ``by_end``.
    records: Int64
    #: Component i is the entries ``bounds[i]:bounds[i + 1]`` of ``by_end``.
    bounds: Int32
    #: The number of overlapping pairs.
    edges: int

    @property
    def components(self) -> int:
        return len(self.bounds) - 1

    @cached_property
    def lo(self) -> Int32:
        """Each interval's first clique, in input order."""
        return self.in_input_order(self.by_end.lo)

    @cached_property
    def hi(self) -> Int32:
        """Each interval's last clique, in input order."""
        return self.in_input_order(self.by_end.hi)

    def in_input_order(self, values: NDArray[Any]) -> NDArray[Any]:
        result = np.empty_like(values)
        result[self.records] = values
        return result


class Endpoints(NamedTuple):
    """Starts and ends, each sorted within its group. The j-th end belongs to the start ``start_of[j]``."""

    starts: Int64
    ends: Int64
    start_of: Int64
    groups: Int32
    closed: bool


def clique_ranges(starts: NDArray[Any], ends: NDArray[Any], closed: bool, group_codes: Int32 | None) -> Ranges:
    """The ranges of checked intervals, whose coordinates are all integers or all floats. Takes O(n log n) time."""
    n = len(starts)
    # An empty half-open interval meets nothing that starts where it does, so it goes before those.
    late = None if closed or (starts < ends).all() else starts < ends
    records, sorted_starts = sort(integer_keys(starts), group_codes, late)
    groups = None if group_codes is None else group_codes.take(records).astype(np.int32, copy=False)
    start_of, sorted_ends = sort(integer_keys(ends.take(records)), groups)
    groups = np.zeros(n, np.int32) if groups is None else groups

    by_end, bounds = ByEnd(np.empty(n, np.int32), np.empty(n, np.int32)), np.zeros(n + 1, np.int32)
    endpoints = Endpoints(sorted_starts, sorted_ends, start_of, groups, bool(closed))
    components, edges = _merge(endpoints, np.empty(n, np.int32), by_end, bounds)
    return Ranges(by_end, records.take(start_of), bounds[: components + 1].copy(), edges)


@kernel
def _merge(endpoints: Endpoints, lo_of_start: Int32, by_end: ByEnd, bounds: Int32) -> tuple[int, int]:
    """Walk the line. Each end that directly follows a start closes a maximal clique."""
    starts, ends, start_of, groups, closed = endpoints
    started, cliques, components, edges = 0, 0, 0, 0
    for ended in range(len(ends)):
        own, end, before = start_of[ended], ends[ended], started
        while started < len(starts) and groups[started] == groups[ended]:
            if not (starts[started] < end or started <= own or (closed and starts[started] == end)):
                break
            lo_of_start[started] = cliques + 1
            started += 1
        cliques += started > before
        by_end.lo[ended], by_end.hi[ended] = lo_of_start[own], cliques
        edges += started - ended - 1
        if started == ended + 1:
            components += 1
            bounds[components] = started
    return components, edges
