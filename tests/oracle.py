"""Exhaustive search and seeded small cases. Nothing here uses the product's logic."""

import itertools
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the reference data is not beside the checkout"
)


def feasible_sets(graph, s):
    """For a graph on 0..n-1, n <= 16: whether keeping exactly the vertices of each bit mask is feasible."""
    n = len(graph)
    kept = np.arange(1 << n, dtype=np.int32)
    around = np.zeros(1 << n, np.int32)
    for v in range(n):
        around[1 << v : 2 << v] = around[: 1 << v] | sum(1 << int(u) for u in {v, *graph[v]})
    good = np.ones(1 << n, bool)
    for v in range(n):
        ball = kept & (1 << v)
        for _ in range(min(s, n)):
            ball = around[ball] & kept
        good &= (around[ball] & kept) == ball
    return good


def optimum(graph, s, weights=None, protect=()):
    """The least cost on a graph on 0..n-1, or None if no solution keeps the protected vertices."""
    n = len(graph)
    cost = np.zeros(1 << n, np.int64)
    for v in range(n):
        cost[1 << v : 2 << v] = cost[: 1 << v] + (1 if weights is None else int(weights[v]))
    required = sum(1 << v for v in set(protect))
    allowed = feasible_sets(graph, s) & (np.arange(1 << n) & required == required)
    return int(cost[-1] - cost[allowed].max()) if allowed.any() else None


def is_feasible(graph, deleted, s):
    rest = graph.subgraph(set(graph) - set(deleted)).copy()
    return all(nx.diameter(rest.subgraph(part).copy()) <= s for part in nx.connected_components(rest))


def random_weights(rng: random.Random, n):
    """Unit weights, small ones with zeros and ties, wide ones, or ones past 32 bits."""
    low, high = rng.choice([(1, 1), (1, 1), (0, 3), (1, 50), (2**33, 2**40)])
    return [rng.randint(low, high) for _ in range(n)]


def random_graph(rng: random.Random, most=11, least=1):
    """A graph on 0..n-1: sparse or dense, often with long cycles, twins and pendant vertices."""
    n = rng.randint(least, most)
    core = rng.randint((n + 1) // 2, n)
    graph = nx.cycle_graph(core) if core > 2 and rng.random() < 0.4 else nx.empty_graph(core)
    density = rng.choice([0.05, 0.15, 0.25, 0.35, 0.5, 0.7])
    graph.add_edges_from(pair for pair in itertools.combinations(range(core), 2) if rng.random() < density)
    for v in range(core, n):
        other = rng.randrange(v)
        graph.add_node(v)
        graph.add_edges_from((v, u) for u in rng.choice([[other], [other], [*graph[other]], [other, *graph[other]]]))
    shuffled = nx.empty_graph(n)
    name = rng.sample(range(n), n)
    shuffled.add_edges_from((name[u], name[v]) for u, v in graph.edges)
    return shuffled


def csr_of(graph):
    """The arrays of a NetworkX graph on 0..n-1."""
    from sclub.model.csr import from_pairs

    ends = np.array(list(graph.edges), np.int32).reshape(-1, 2)
    return from_pairs(len(graph), ends[:, 0], ends[:, 1])
