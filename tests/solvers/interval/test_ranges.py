"""Clique ranges against the maximal cliques that NetworkX finds."""

import random

import networkx as nx
import numpy as np
import pytest

from sclub.solvers.interval import clique_ranges
from sclub.solvers.interval.ordering import integer_keys, sort
from tests.interval_cases import overlap_graph, random_intervals


def test_ranges_list_the_maximal_cliques():
    rng = random.Random(0)
    for _ in range(1500):
        data = random_intervals(rng, most=25)
        graph, ranges = overlap_graph(data), clique_ranges(*data._spans(), data._group_codes)
        cliques = [np.flatnonzero((ranges.lo <= x) & (x <= ranges.hi)) for x in range(1, ranges.hi.max(initial=0) + 1)]
        assert sorted(clique.tolist() for clique in cliques) == sorted(map(sorted, nx.find_cliques(graph)))
        assert ranges.edges == graph.number_of_edges()
        assert ranges.components == nx.number_connected_components(graph)


def test_edges_are_counted_past_32_bits():
    n = 100_000
    assert clique_ranges(np.zeros(n, np.int64), np.ones(n, np.int64), False, None).edges == n * (n - 1) // 2


@pytest.mark.parametrize("groups", [1, 5, 2**31 - 1])
@pytest.mark.parametrize("spread", [1, 2**30, 2**62])
def test_the_sort_equals_lexsort(groups, spread):
    rng = np.random.default_rng(0)
    keys = rng.integers(-2, 2, 5000) * spread + rng.integers(0, 50, 5000)
    codes, late = rng.choice(rng.integers(groups, size=7), 5000).astype(np.int32), rng.random(5000) < 0.5
    order, in_order = sort(keys, codes, late)
    assert np.array_equal(order, np.lexsort((late, keys, codes)))
    assert np.array_equal(in_order, keys[order])


def test_keys_compare_as_floats_do():
    values = np.array([-1e308, -1.5, -5e-324, -0.0, 0.0, 5e-324, 1.0, 1e308])
    keys = integer_keys(values)
    assert np.array_equal(keys[:, None] < keys, values[:, None] < values)
