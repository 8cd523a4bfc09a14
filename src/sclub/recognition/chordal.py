"""Chordal graphs: those without a hole, an induced cycle of four or more vertices.

A graph is chordal exactly when, in a lexicographic breadth-first search, the neighbours visited before
each vertex form a clique (Rose, Tarjan and Lueker, 1976). The search here checks that as it goes, and
leaves a component at its first flaw. It takes O(n + m log n) time at worst.
"""

from typing import NamedTuple

import numpy as np

from sclub.jit import kernel, step, stopped
from sclub.model.arrays import Flag, Int32, Int64
from sclub.model.csr import Csr, components, vertex_count
from sclub.model.stop import Stop
from sclub.recognition.elimination import Elimination
from sclub.recognition.rows import Rows, offsets


class Search(NamedTuple):
    """``elimination`` covers the chordal components, or those finished before a stop.

    If a flaw was met, ``flaw`` is a vertex and two non-adjacent neighbours that lie on a hole with it.
    """

    elimination: Elimination
    flaw: tuple[int, int, int] | None


class _Queue(NamedTuple):
    """The vertices in line, in cells of those that have the same visited neighbours."""

    vertex: Int32
    place: Int32
    cell: Int32
    start: Int32
    end: Int32
    #: How many of a cell's vertices have been moved to its front during the current visit.
    moved: Int32
    touched: Int32


def eliminate(
    graph: Csr, stop: Stop | None = None, *, parts: tuple[Int32, int] | None = None, start: int | None = None
) -> Search:
    """Search every component. ``parts`` is ``components(graph)``, if known; a connected graph may name a ``start``."""
    n = vertex_count(graph)
    component, count = components(graph) if parts is None else parts
    line = component.argsort(kind="stable").astype(np.int32)
    if start is not None:
        line[[0, start]] = line[[start, 0]]
    bounds = offsets(np.bincount(component, minlength=count))
    place, first, end, moved, touched = np.zeros((5, n), np.int32)
    place[line], first[:count], end[:count] = np.arange(n, dtype=np.int32), bounds[:-1], bounds[1:]
    queue = _Queue(line, place, component.copy(), first, end, moved, touched)

    vertex, flaw = np.empty(n, np.int32), np.full(3, -1, np.int32)
    indptr, indices = np.zeros(n + 1, np.int64), np.empty(len(graph.indices) // 2, np.int32)
    seen, cursor = np.empty(len(graph.indices), np.int32), graph.indptr.copy()
    flag = (Stop() if stop is None else stop).flag
    ranked = _search(graph, bounds, queue, seen, cursor, vertex, Rows(indptr, indices), flaw, flag)
    elimination = Elimination(vertex[:ranked], Rows(indptr[: ranked + 1], indices[: indptr[ranked]]))
    middle, one, other = flaw.tolist()
    return Search(elimination, None if middle < 0 else (middle, one, other))


def find_hole(graph: Csr, flaw: tuple[int, int, int]) -> Int32:
    """A hole, in order: the flawed vertex, and a shortest path between its two neighbours that avoids the others."""
    middle, source, target = flaw
    previous = np.full(vertex_count(graph), -1, np.int32)
    previous[graph.indices[graph.indptr[middle] : graph.indptr[middle + 1]]] = middle
    previous[middle], previous[target] = middle, -1
    hole = np.empty(len(previous), np.int32)
    return hole[: _close_cycle(graph, source, target, previous, hole)].copy()


@kernel
def _search(
    graph: Csr,
    bounds: Int64,
    queue: _Queue,
    seen: Int32,
    cursor: Int64,
    vertex: Int32,
    above: Rows,
    flaw: Int32,
    flag: Flag,
) -> int:
    """Rank the chordal components. Each vertex collects its visited neighbours in ``seen``, up to ``cursor``."""
    cells = len(bounds) - 1
    ranked = 0
    for component in range(len(bounds) - 1):
        rank = ranked
        for head in range(bounds[component], bounds[component + 1]):
            if stopped(flag):
                return ranked
            v = vertex[rank] = queue.vertex[head]
            size = above.indptr[rank]
            for e in range(graph.indptr[v], cursor[v]):
                above.indices[size] = seen[e]
                size += 1
            above.indptr[rank + 1] = size
            stranger = _unknown_to_parent(above, rank)
            if stranger >= 0:
                flaw[0], flaw[1], flaw[2] = v, vertex[stranger], vertex[above.indices[size - 1]]
                rank = ranked
                break
            cells = _visit(graph, queue, seen, cursor, head, rank, cells)
            rank += 1
        ranked = rank
    return ranked


@step
def _unknown_to_parent(above: Rows, rank: int) -> int:
    """A rank above this one that is not adjacent to its parent, or -1 if those above it form a clique."""
    indptr, indices = above
    if indptr[rank + 1] - indptr[rank] < 2:
        return -1
    parent = indices[indptr[rank + 1] - 1]
    low, end = indptr[parent], indptr[parent + 1]
    for e in range(indptr[rank], indptr[rank + 1] - 1):
        high = low if indices[low] == indices[e] else end
        while low < high:
            middle = (low + high) >> 1
            if indices[middle] < indices[e]:
                low = middle + 1
            else:
                high = middle
        if low == end or indices[low] != indices[e]:
            return indices[e]
        low += 1
    return -1


@step
def _visit(graph: Csr, queue: _Queue, seen: Int32, cursor: Int64, head: int, rank: int, cells: int) -> int:
    """Split each cell, with the neighbours of the vertex at the head in front. Returns the number of cells."""
    line, place, cell, start, end, moved, touched = queue
    v = line[head]
    start[cell[v]] += 1
    count = 0
    for e in range(graph.indptr[v], graph.indptr[v + 1]):
        u = graph.indices[e]
        if place[u] > head:
            seen[cursor[u]] = rank
            cursor[u] += 1
            home = cell[u]
            if moved[home] == 0:
                touched[count] = home
                count += 1
            front = start[home] + moved[home]
            moved[home] += 1
            other = line[front]
            line[place[u]], place[other] = other, place[u]
            line[front], place[u] = u, front
    for i in range(count):
        home = touched[i]
        middle = start[home] + moved[home]
        moved[home] = 0
        if middle < end[home]:
            start[cells], end[cells], start[home] = start[home], middle, middle
            for front in range(start[cells], middle):
                cell[line[front]] = cells
            cells += 1
    return cells


@kernel
def _close_cycle(graph: Csr, source: int, target: int, previous: Int32, line: Int32) -> int:
    """Search breadth first from the source, then write the way back from the target to the flawed vertex."""
    line[0] = source
    head, tail = 0, 1
    while head < tail and previous[target] < 0:
        for e in range(graph.indptr[line[head]], graph.indptr[line[head] + 1]):
            u = graph.indices[e]
            if previous[u] < 0:
                previous[u], line[tail] = line[head], u
                tail += 1
        head += 1
    line[0] = target
    size = 1
    while previous[target] >= 0 and previous[line[size - 1]] != line[size - 1]:
        line[size] = previous[line[size - 1]]
        size += 1
    return size
