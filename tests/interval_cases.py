"""Seeded interval cases, and their graphs from the definition of overlap."""

import itertools
import random

import networkx as nx

from sclub import Intervals


def random_intervals(rng: random.Random, most=12, least=0):
    """Few distinct coordinates, so that ties, duplicates and empty, nested and book-ended records are common."""
    n = rng.randint(least, most)
    span = rng.choice([n // 3, n // 2, n, n, 2 * n]) + 1
    lengths = rng.choice([[0, 1, 2], [1, 2, 3], [2, 3], [0, 1, 2, 3, 4, 6], [1, 1, 2, 3, span], range(span + 1)])
    starts = [rng.randrange(span) for _ in range(n)]
    if rng.random() < 0.4:  # A chain, for a large diameter.
        starts = [start + (rng.random() < 0.2) for start in rng.sample(range(n), n)]
        lengths = rng.choice([[2, 2, 3], [1, 2, 2, 3, 4], [0, 2, 2, 2, 3, 3]])
    ends = [start + rng.choice(lengths) for start in starts]
    place = rng.choice(
        [
            lambda x: x,
            lambda x: x - span // 2,
            lambda x: (x - span // 2) / 4,
            lambda x: x + 2**63 - 1 - max(ends),
            lambda x: x - 2**63,
            lambda x: x + (2**62 if x > span // 2 else -(2**62)),
            lambda x: 1 + x * 2.0**-52 if x else -1e300,
        ]
    )
    groups = [rng.choice("aaab") for _ in range(n)] if rng.random() < 0.2 else None
    return Intervals(list(map(place, starts)), list(map(place, ends)), groups=groups, closed=rng.random() < 0.5)


def overlap_graph(data):
    """The graph on 0..n-1, by comparing every pair. It ignores ``within``."""
    starts, ends, groups = data.starts.tolist(), data.ends.tolist(), data.groups or [None] * len(data)
    graph = nx.empty_graph(len(data))
    for u, v in itertools.combinations(graph, 2):
        closed = starts[u] <= ends[v] and starts[v] <= ends[u]
        half_open = starts[u] < ends[v] and starts[v] < ends[u]
        if groups[u] == groups[v] and (closed if data.closed else half_open):
            graph.add_edge(u, v)
    return graph
