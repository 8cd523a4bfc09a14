"""Random members of each graph class. Labels are 0..n-1, shuffled so that their order gives nothing away."""

import numpy as np

from sclub.generate.limits import check_size, share, whole
from sclub.jit import kernel
from sclub.model.arrays import Int32, Int64
from sclub.model.csr import from_pairs
from sclub.model.graph import Graph
from sclub.model.intervals import Intervals

Edges = tuple[Int64, Int64] | tuple[Int32, Int32]

#: The mean distance from one interval's start to the next.
_SPACING = 100


def intervals(n: int, *, depth: int = 10, seed: int = 0) -> Intervals:
    """n intervals with uniform integer starts and lengths, about ``depth`` of them over each point."""
    n, depth, rng = whole("n", n, 0), whole("depth", depth, 1), _random(seed)
    starts = rng.integers(0, max(n, 1) * _SPACING, n)
    return Intervals(starts, starts + rng.integers(1, 2 * depth * _SPACING, n))


def interval_graph(n: int, *, depth: int = 10, seed: int = 0) -> Graph:
    """The overlap graph of ``intervals`` with the same arguments."""
    n, depth = whole("n", n, 0), whole("depth", depth, 1)
    check_size(n, n * min(depth, n / 2))
    return Graph._from_csr(intervals(n, depth=depth, seed=seed)._to_graph()._csr)


def split(n: int, *, clique: int = 10, density: float = 0.3, seed: int = 0) -> Graph:
    """A clique of ``clique`` vertices (n at most), each joined to each other vertex with probability ``density``."""
    n, density, rng = whole("n", n, 0), share("density", density), _random(seed)
    clique = min(whole("clique", clique, 1), n)
    pairs = clique * (n - clique)
    check_size(n, clique * (clique - 1) // 2 + density * pairs)
    outside, inside = np.divmod(rng.choice(pairs, rng.binomial(pairs, density), replace=False), max(clique, 1))
    return _shuffled(n, rng, _cliques(np.array([clique])), (outside + clique, inside))


def well_partitioned(n: int, *, bag: int = 5, seed: int = 0) -> Graph:
    """A connected graph on a random partition tree, with bags of 1 to ``bag`` vertices and random boundaries."""
    n, rng = whole("n", n, 0), _random(seed)
    bag = min(whole("bag", bag, 1), max(n, 1))
    check_size(n, n * (bag + 1) / 2)
    ends = np.cumsum(rng.integers(1, bag + 1, n))
    sizes = np.diff(np.append(ends[ends < n], n), prepend=0)
    first = np.cumsum(sizes) - sizes
    child = np.arange(1, len(sizes))
    parent = rng.integers(0, child)
    # A boundary is a run of its bag's vertices, which may wrap round.
    up, down = rng.integers(1, sizes[child] + 1), rng.integers(1, sizes[parent] + 1)
    shift = rng.integers(0, sizes[parent])
    link, pair = _runs(up * down)
    lower, upper = np.divmod(pair, down[link])
    across = first[child][link] + lower, first[parent][link] + (shift[link] + upper) % sizes[parent][link]
    return _shuffled(n, rng, _cliques(sizes), across)


def chordal(n: int, *, clique: int = 10, seed: int = 0) -> Graph:
    """A connected chordal graph with no clique of more than ``clique`` vertices.

    Each new vertex joins a random older one, and most of those that the older one joined.
    """
    n, rng = whole("n", n, 0), _random(seed)
    clique = min(whole("clique", clique, 2), max(n, 2))
    check_size(n, n * clique / 2)
    vertex = np.arange(n)
    # Large cliques need long lines of descent, so a vertex then tends to follow the one before it.
    parent = np.where(rng.random(n) < 10 / clique, rng.integers(0, np.maximum(vertex, 1)), vertex - 1)
    indptr, heads = np.zeros(n + 1, np.int64), np.empty(n * (clique - 1), np.int32)
    draws = rng.integers(0, 2**31, (n, 2))
    _inherit(parent, draws, clique, indptr, heads)
    return _shuffled(n, rng, (np.repeat(vertex.astype(np.int32), np.diff(indptr)), heads[: indptr[-1]]))


def forest(n: int, *, trees: int = 1, seed: int = 0) -> Graph:
    """A forest of ``trees`` trees (n at most), in which each new vertex joins a random older one."""
    n, trees, rng = whole("n", n, 0), whole("trees", trees, 1), _random(seed)
    child = np.arange(trees, n)
    return _shuffled(n, rng, (child, rng.integers(0, child)))


def planted(n: int, *, size: int = 10, s: int = 1, noise: float = 0.05, degree: int = 4, seed: int = 0) -> Graph:
    """Clusters of ``size`` vertices and diameter at most s, tied together by outliers.

    A share ``noise`` of the vertices are outliers, each joined to ``degree`` random vertices. Deleting them
    is feasible, so the optimum is at most ``round(noise * n)``.
    """
    n, s, degree, rng = whole("n", n, 0), whole("s", s, 1), whole("degree", degree, 0), _random(seed)
    size, outliers = min(whole("size", size, 1), max(n, 1)), round(share("noise", noise) * n)
    check_size(n, (n - outliers) * (size - 1) / 2 + outliers * degree)
    full, rest = divmod(n - outliers, size)
    tails, heads = _cliques(np.append(np.full(full, size), rest))
    if s > 1:
        # A tree of depth s // 2 bounds the diameter, and a few other edges hide it.
        fan = max(2, int(np.ceil(size ** (1 / (s // 2)))))
        kept = (heads % size == (tails % size - 1) // fan) | (rng.random(len(tails)) < 2 / size)
        tails, heads = tails[kept], heads[kept]
    sources = np.repeat(np.arange(n - outliers, n), degree)
    return _shuffled(n, rng, (tails, heads), (sources, rng.integers(0, max(n, 1), len(sources))))


def _random(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole("seed", seed, 0, None))


def _runs(lengths: Int64) -> tuple[Int64, Int64]:
    """For runs of these lengths laid end to end: each element's run, and its place in that run."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def _cliques(sizes: Int64) -> tuple[Int64, Int64]:
    """The edges of cliques on consecutive vertices, greater end first."""
    place = _runs(sizes)[1]
    tails, back = _runs(place)
    return tails, tails - 1 - back


def _shuffled(n: int, rng: np.random.Generator, *parts: Edges) -> Graph:
    name = rng.permutation(n).astype(np.int32)
    tails, heads = (np.concatenate([name[part[end]] for part in parts]) for end in (0, 1))
    return Graph._from_csr(from_pairs(n, tails, heads))


@kernel
def _inherit(parent: Int64, draws: Int64, clique: int, indptr: Int64, heads: Int32) -> None:
    """Join each vertex to its parent and to the parent's older neighbours, less up to two drawn at random."""
    size = 0
    for v in range(1, len(parent)):
        first, count = indptr[parent[v]], indptr[parent[v] + 1] - indptr[parent[v]]
        skipped = draws[v, 0] % (clique - 1), draws[v, 1] % (clique - 1)
        for place in range(count):
            if place not in skipped:
                heads[size] = heads[first + place]
                size += 1
        heads[size] = parent[v]
        size += 1
        indptr[v + 1] = size
