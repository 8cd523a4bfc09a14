"""Simple undirected graphs as bare arrays, and the operations that every solver needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sclub.jit import kernel
from sclub.model.arrays import Int32, Int64, Mask
from sclub.prefetch import prefetch


class Csr(NamedTuple):
    """The neighbours of v are ``indices[indptr[v]:indptr[v + 1]]``: increasing, without v, and symmetric."""

    indptr: Int64
    indices: Int32


def vertex_count(graph: Csr) -> int:
    return len(graph.indptr) - 1


def from_pairs(n: int, sources: ArrayLike, targets: ArrayLike) -> Csr:
    """The graph on 0..n-1 with these edges, less loops, repeats and directions. The caller checks the range."""
    tails, heads = (np.require(ends, np.int32, ["C", "W"]) for ends in (sources, targets))
    indptr = np.zeros(n + 1, np.int64)
    np.cumsum(np.bincount(tails, minlength=n) + np.bincount(heads, minlength=n), out=indptr[1:])
    unsorted, indices = np.empty(indptr[-1], np.int32), np.empty(indptr[-1], np.int32)
    _fill(tails, heads, indptr, indptr[:-1].copy(), unsorted, indices)
    return Csr(indptr, indices if indptr[-1] == len(indices) else indices[: indptr[-1]].copy())


def edge_list(graph: Csr) -> tuple[Int32, Int32]:
    """Each edge once, lesser end first."""
    tails = np.repeat(np.arange(vertex_count(graph), dtype=np.int32), np.diff(graph.indptr))
    forward = tails < graph.indices
    return tails[forward], graph.indices[forward]


def components(graph: Csr, kept: Mask | None = None) -> tuple[Int32, int]:
    """Each vertex's component (-1 unless kept), numbered in order of least vertex, and how many there are."""
    n = vertex_count(graph)
    label = np.full(n, -1, np.int32)
    count = _label(graph, np.ones(n, np.bool_) if kept is None else kept, label, np.empty(n, np.int32))
    return label, count


def induced(graph: Csr, vertices: ArrayLike) -> Csr:
    """The subgraph on these vertices, renumbered by position. Within a component they must be increasing."""
    chosen = np.require(vertices, np.int32, ["C", "W"])
    # Positions count from 1, so that the untouched pages of a large array of zeros cost nothing.
    position = np.zeros(vertex_count(graph), np.int32)
    position[chosen] = np.arange(1, len(chosen) + 1, dtype=np.int32)
    indptr = np.zeros(len(chosen) + 1, np.int64)
    indices = np.empty(int((graph.indptr[chosen + 1] - graph.indptr[chosen]).sum()), np.int32)
    _restrict(graph, chosen, position, indptr, indices)
    return Csr(indptr, indices[: indptr[-1]])


@kernel
def _fill(tails: Int32, heads: Int32, indptr: Int64, cursor: Int64, unsorted: Int32, indices: Int32) -> None:
    n = len(cursor)
    for e in range(len(tails)):
        u, v = tails[e], heads[e]
        unsorted[cursor[u]] = v
        cursor[u] += 1
        unsorted[cursor[v]] = u
        cursor[v] += 1
    # Transposing sorts every row, and so brings repeats together.
    for v in range(n):
        cursor[v] = indptr[v]
    for v in range(n):
        for e in range(indptr[v], indptr[v + 1]):
            u = unsorted[e]
            if u != v and (cursor[u] == indptr[u] or indices[cursor[u] - 1] != v):
                indices[cursor[u]] = v
                cursor[u] += 1
    size = 0
    for v in range(n):
        first = indptr[v]
        indptr[v] = size
        for e in range(first, cursor[v]):
            indices[size] = indices[e]
            size += 1
    indptr[n] = size


@kernel
def _label(graph: Csr, kept: Mask, label: Int32, queue: Int32) -> int:
    indptr, indices = graph
    count = 0
    for root in range(len(label)):
        if not kept[root] or label[root] >= 0:
            continue
        label[root] = count
        queue[0] = root
        head, tail = 0, 1
        while head < tail:
            if head + 16 < tail:
                prefetch(indptr, queue[head + 16])
                prefetch(indices, indptr[queue[head + 8]])
            v = queue[head]
            head += 1
            for e in range(indptr[v], indptr[v + 1]):
                u = indices[e]
                if kept[u] and label[u] < 0:
                    label[u] = count
                    queue[tail] = u
                    tail += 1
        count += 1
    return count


@kernel
def _restrict(graph: Csr, chosen: Int32, position: Int32, indptr: Int64, indices: Int32) -> None:
    size = 0
    for i in range(len(chosen)):
        for e in range(graph.indptr[chosen[i]], graph.indptr[chosen[i] + 1]):
            u = position[graph.indices[e]] - 1
            if u >= 0:
                indices[size] = u
                size += 1
        indptr[i + 1] = size
