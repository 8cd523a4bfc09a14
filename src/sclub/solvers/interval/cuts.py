"""The sweep's left term: where the last cluster's window should start.

For an anchor x, a window that starts at clique ``lo`` is worth ``f(lo - 1)`` plus the weight taken so far of
the ranges that straddle x and start at ``lo`` or later. Taking one adds to a prefix of these values, so a
start that an earlier one has caught up with is dead for good. The live ones increase, and the last is best.
"""

from typing import NamedTuple

import numpy as np

from sclub.jit import step
from sclub.model.arrays import Int32, Int64


class Cuts(NamedTuple):
    #: The starts worth trying, in increasing order. The other arrays are indexed by clique.
    starts: Int32
    #: A union-find forest that leads from a dead start to the live one before it.
    parent: Int32
    #: For a live start: the next live one, and how much more that is worth.
    following: Int32
    gap: Int64


def new_cuts(cliques: int) -> Cuts:
    starts, parent, following = np.empty((3, cliques + 1), np.int32)
    return Cuts(starts, parent, following, np.empty(cliques + 1, np.int64))


@step
def reset(cuts: Cuts, count: int, x: int, farthest: Int32, f: Int64) -> int:
    """Of the first ``count`` starts, keep those from which a range reaches x, all live. Returns how many."""
    starts, parent, following, gap = cuts
    kept = 0
    for i in range(count):
        lo = starts[i]
        starts[kept] = lo
        kept += farthest[lo] >= x
    for i in range(kept - 1):
        lo, after = starts[i], starts[i + 1]
        parent[lo], following[lo], gap[lo] = lo, after, f[after - 1] - f[lo - 1]
    return kept


@step
def take(cuts: Cuts, best: int, lo: int, weight: int) -> tuple[int, int]:
    """Add a weight to every start up to ``lo``. Returns the best start, and how much the best value rose."""
    if lo >= best:
        return best, weight
    _, parent, following, gap = cuts
    live = lo
    while parent[live] != live:
        parent[live] = parent[parent[live]]
        live = parent[live]
    while weight >= gap[live]:
        weight -= gap[live]
        caught = following[live]
        if caught == best:
            return live, weight
        parent[caught], following[live], gap[live] = live, following[caught], gap[caught]
    gap[live] -= weight
    return best, 0
