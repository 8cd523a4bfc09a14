"""The diameters of clusters in a graph, with far fewer searches than vertices.

A vertex is *pending* until it is known to be within the limit of every other, so two vertices that are too
far apart are both pending. A search from a hub settles every v for which d(v, hub), plus the hub's distance
to the farthest pending vertex, is within the limit. What hubs do not settle is searched 64 sources at a time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sclub.jit import kernel, step
from sclub.model.arrays import Int32, Int64, Mask
from sclub.model.csr import Csr, components, induced

Bits = NDArray[np.int64]

_WORD = 64
#: The ``eccentricity`` of a vertex that has been a hub, so that it is not chosen again.
_USED = 2**31 - 1
#: Rounds of single searches that come before any batch. A few are enough to find the middle of a long cluster.
_OPENING_ROUNDS = 3


class Tree(NamedTuple):
    """A breadth-first search. A cluster uses its own range of each array, so ``order`` starts at its first vertex."""

    distance: Int32
    order: Int32


class Batch(NamedTuple):
    """Searches from up to 64 sources at once, with a bit for each source."""

    sources: Int32
    seen: Bits
    #: The bits that each vertex gains in the level being searched.
    gained: Bits
    gainers: Int32
    frontier: Int32
    frontier_bits: Bits


class Work(NamedTuple):
    pending: Mask
    #: A lower bound for each vertex, which guides the choice of hubs.
    eccentricity: Int32
    latest: Tree
    #: The search from the hub of least eccentricity so far.
    central: Tree
    batch: Batch


def check(graph: Csr, kept: Mask, s: int) -> tuple[Int32, tuple[int, int] | None]:
    cluster_of, count = components(graph, kept)
    large = np.bincount(cluster_of[kept], minlength=count) > s + 1
    return cluster_of, _measure(graph, cluster_of, large, s, exact=False)[1]


def diameters(graph: Csr, cluster_of: Int32) -> Int32:
    sizes = np.bincount(cluster_of[cluster_of >= 0])
    result = (sizes - 1).astype(np.int32)
    result[sizes > 2] = _measure(graph, cluster_of, sizes > 2, 1, exact=True)[0]
    return result


def contacts(graph: Csr, cluster_of: Int32) -> tuple[Int64, Int32]:
    """For each edge from a deleted vertex to a kept one: the first's rank among the deleted, the second's cluster."""
    deleted, degrees = cluster_of < 0, np.diff(graph.indptr)
    rows = np.repeat(np.arange(np.count_nonzero(deleted), dtype=np.int64), degrees[deleted])
    clusters = cluster_of[graph.indices[np.repeat(deleted, degrees)]]
    return rows[clusters >= 0], clusters[clusters >= 0]


def _measure(
    graph: Csr, cluster_of: Int32, chosen: Mask, limit: int, exact: bool
) -> tuple[Int32, tuple[int, int] | None]:
    """The chosen clusters' diameters if ``exact``; otherwise a pair in one of them that is past the limit."""
    found = np.zeros(np.count_nonzero(chosen), np.int32)
    if not len(found):
        return found, None
    vertices = np.flatnonzero(np.append(chosen, False)[cluster_of])
    vertices = np.sort(cluster_of[vertices].astype(np.int64) << 32 | vertices) & 0xFFFFFFFF
    bounds = np.flatnonzero(np.diff(cluster_of[vertices], prepend=-1, append=-1)).astype(np.int64)
    u, v = _measure_all(induced(graph, vertices), bounds, limit, exact, _work(len(vertices)), found)
    return found, None if u < 0 else (int(vertices[u]), int(vertices[v]))


def _work(n: int) -> Work:
    narrow, wide = np.zeros((7, n), np.int32), np.zeros((3, n), np.int64)
    batch = Batch(np.zeros(_WORD, np.int32), wide[0], wide[1], narrow[0], narrow[1], wide[2])
    return Work(np.ones(n, np.bool_), narrow[2], Tree(narrow[3], narrow[4]), Tree(narrow[5], narrow[6]), batch)


@kernel
def _measure_all(graph: Csr, bounds: Int64, limit: int, exact: bool, work: Work, found: Int32) -> tuple[int, int]:
    for cluster in range(len(found)):
        first, end = bounds[cluster], bounds[cluster + 1]
        if graph.indptr[end] - graph.indptr[first] == (end - first) * (end - first - 1):
            found[cluster] = 1
            continue
        found[cluster], source = _measure_one(graph, first, end, limit, exact, work)
        if source >= 0:
            return source, work.latest.order[end - 1]
    return -1, -1


@step
def _measure_one(graph: Csr, first: int, end: int, limit: int, exact: bool, work: Work) -> tuple[int, int]:
    """Settle the cluster ``first..end - 1``, raising the limit as needed if ``exact``. Returns the limit and -1.

    Otherwise it may return a source that is too far from the last vertex of ``work.latest``.
    """
    latest, central, pending = work.latest, work.central, work.pending
    radius, rounds, batches = end - first, 0, 1
    source, is_hub = _next_hub(graph, first, end, work.eccentricity), True
    while True:
        depth = _search(graph, first, end, source, latest, work.eccentricity)
        if depth > limit:
            if not exact:
                return limit, source
            limit = depth
        pending[source] = False
        work.eccentricity[source] = _USED
        if depth < radius:
            radius = depth
            for v in range(first, end):
                central.distance[v], central.order[v] = latest.distance[v], latest.order[v]
        settled, outermost = _settle(first, end, limit, latest, pending)
        if outermost < 0:
            return limit, -1
        if is_hub:
            # Spend longer on batches while hubs settle less than a batch would.
            batches = 1 if settled >= _WORD or rounds < _OPENING_ROUNDS else min(2 * batches, end - first)
            source, is_hub = outermost, False
            continue
        rounds += 1
        source = -1
        if rounds >= _OPENING_ROUNDS or end - first <= _WORD:
            for _ in range(batches):
                if _settle(first, end, limit, central, pending)[1] < 0:
                    return limit, -1
                source = _search_batch(graph, first, end, limit, central.order, pending, work.batch)
                if source >= 0:
                    break
        if source < 0:
            source, is_hub = _next_hub(graph, first, end, work.eccentricity), True


@step
def _next_hub(graph: Csr, first: int, end: int, eccentricity: Int32) -> int:
    """The vertex that may be the most central, and among those the one of greatest degree."""
    hub, least, most = first, _USED, 0
    for v in range(first, end):
        degree = graph.indptr[v + 1] - graph.indptr[v]
        if eccentricity[v] < least or (eccentricity[v] == least and degree > most):
            hub, least, most = v, eccentricity[v], degree
    return hub


@step
def _search(graph: Csr, first: int, end: int, source: int, tree: Tree, eccentricity: Int32) -> int:
    """Breadth-first search of a cluster. Returns the greatest distance."""
    distance, order = tree
    for v in range(first, end):
        distance[v] = -1
    distance[source], order[first] = 0, source
    head, tail = first, first + 1
    while tail < end:
        v = order[head]
        head += 1
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            u = graph.indices[e]
            if distance[u] < 0:
                distance[u], order[tail] = distance[v] + 1, u
                tail += 1
                if distance[u] > eccentricity[u]:
                    eccentricity[u] = distance[u]
    return distance[order[end - 1]]


@step
def _settle(first: int, end: int, limit: int, tree: Tree, pending: Mask) -> tuple[int, int]:
    """Settle vertices by paths through the tree's root. Returns how many, and the outermost left pending, or -1."""
    last = end - 1
    while last >= first and not pending[tree.order[last]]:
        last -= 1
    if last < first:
        return 0, -1
    outermost = tree.order[last]
    slack, settled = limit - tree.distance[outermost], 0
    for i in range(first, last + 1):
        v = tree.order[i]
        if tree.distance[v] > slack:
            return settled, outermost
        settled += pending[v]
        pending[v] = False
    return settled, -1


@step
def _search_batch(graph: Csr, first: int, end: int, limit: int, order: Int32, pending: Mask, batch: Batch) -> int:
    """Settle the last 64 pending vertices in ``order`` and return -1, or return one that is too far from another."""
    for v in range(first, end):
        batch.seen[v] = 0
    count, everyone, i = 0, 0, end - 1
    while i >= first and count < _WORD:
        v = order[i]
        i -= 1
        if pending[v]:
            batch.sources[count] = batch.frontier[count] = v
            batch.seen[v] = batch.frontier_bits[count] = 1 << count
            everyone |= 1 << count
            count += 1
    size = count
    for _ in range(limit):
        if size == 0:
            break
        size = _pull(graph, first, end, everyone, batch) if 4 * size > end - first else _push(graph, size, batch)
        _advance(size, batch)
    for v in range(first, end):
        if batch.seen[v] != everyone:
            for bit in range(count):
                if not batch.seen[v] >> bit & 1:
                    return batch.sources[bit]
    for bit in range(count):
        pending[batch.sources[bit]] = False
    return -1


@step
def _push(graph: Csr, size: int, batch: Batch) -> int:
    """Offer the bits of a small frontier to its neighbours. Returns how many vertices gain some."""
    count = 0
    for i in range(size):
        v, bits = batch.frontier[i], batch.frontier_bits[i]
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            u = graph.indices[e]
            new = bits & ~batch.seen[u]
            if new:
                if not batch.gained[u]:
                    batch.gainers[count] = u
                    count += 1
                batch.gained[u] |= new
    return count


@step
def _pull(graph: Csr, first: int, end: int, everyone: int, batch: Batch) -> int:
    """The same for a large frontier: each vertex that lacks a bit reads its neighbours."""
    count = 0
    for v in range(first, end):
        if batch.seen[v] != everyone:
            bits = 0
            for e in range(graph.indptr[v], graph.indptr[v + 1]):
                bits |= batch.seen[graph.indices[e]]
            batch.gained[v], batch.gainers[count] = bits & ~batch.seen[v], v
            count += batch.gained[v] != 0
    return count


@step
def _advance(count: int, batch: Batch) -> None:
    """Make the vertices that gained bits the next frontier."""
    for i in range(count):
        v = batch.gainers[i]
        batch.seen[v] |= batch.gained[v]
        batch.frontier[i], batch.frontier_bits[i], batch.gained[v] = v, batch.gained[v], 0
