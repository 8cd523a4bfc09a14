import random

import networkx as nx
import numpy as np
import pytest

from sclub import SclubError
from sclub.verification.prices import BadCertificate, certified_bound
from tests.chordal_cases import random_chordal, random_split, run
from tests.oracle import csr_of, optimum, random_weights
from tests.recognition.definitions import is_clique, is_order

PATH = csr_of(nx.path_graph(3))
ONES = np.ones(3, np.int64)


def random_order(rng, graph):
    rest, order = graph.copy(), []
    while rest:
        order.append(rng.choice([v for v in rest if is_clique(rest, rest[v])]))
        rest.remove_node(order[-1])
    return order


def is_valid(graph, weights, order, prices):
    """Look at every clique."""
    below = {v: {v, *(u for u in graph[v] if order.index(u) < order.index(v))} for v in graph}
    return sum(prices) <= sum(weights) and all(
        sum(weights[v] for v in clique) <= sum(prices[u] for u in set().union(*map(below.get, clique)))
        for clique in nx.enumerate_all_cliques(graph)
    )


def bound_or_none(graph, weights, order, prices):
    try:
        return certified_bound(csr_of(graph), np.array(weights, np.int64), order, prices)
    except BadCertificate:
        return None


def test_the_solvers_prices_prove_the_optimum_and_none_can_be_lowered():
    rng = random.Random(0)
    for _ in range(250):
        graph = rng.choice([random_chordal, random_split])(rng, rng.randint(0, 12))
        weights = random_weights(rng, len(graph))
        order, prices = run("chordal", graph, weights).prices
        assert bound_or_none(graph, weights, order, prices) == optimum(graph, 1, weights)
        for v in np.flatnonzero(prices):
            with pytest.raises(BadCertificate, match="too low"):
                certified_bound(csr_of(graph), np.array(weights), order, prices - (np.arange(len(graph)) == v))


def test_any_prices_are_accepted_exactly_when_every_clique_is_covered():
    rng, accepted = random.Random(1), 0
    for _ in range(1200):
        graph = rng.choice([random_chordal, random_split])(rng, rng.randint(1, 9))
        order, weights = random_order(rng, graph), rng.choices(range(9), k=len(graph))
        prices = list(weights)
        for _ in range(rng.randint(0, 4)):
            source, amount = rng.choice(order), rng.randint(1, 5)
            amount = min(amount, prices[source])
            prices[source] -= amount
            prices[rng.choice(order[: order.index(source) + 1])] += amount - (amount and rng.random() < 0.3)
        valid = is_valid(graph, weights, order, prices)
        accepted += valid
        assert bound_or_none(graph, weights, order, prices) == (sum(weights) - sum(prices) if valid else None)
    assert 300 < accepted < 900


def test_only_a_perfect_elimination_order_is_accepted():
    rng, verdicts = random.Random(2), set()
    for _ in range(400):
        graph = nx.gnp_random_graph(rng.randint(3, 8), rng.choice([0.3, 0.9]), seed=rng)
        order, ones = rng.sample(sorted(graph), len(graph)), [1] * len(graph)
        verdicts.add(valid := is_order(graph, order))
        assert bound_or_none(graph, ones, order, ones) == (0 if valid else None)
    assert verdicts == {True, False}


def test_raised_prices_prove_less():
    assert certified_bound(PATH, ONES, [0, 1, 2], [1, 1, 0]) == 1
    assert certified_bound(PATH, ONES, [0, 1, 2], [1, 1, 1]) == 0


@pytest.mark.parametrize(
    ("order", "prices", "message"),
    [
        ([0, 1], [1, 1, 0], "2 entries in the order for 3 vertices"),
        ([0, 1, 2], [1, 1, 0, 0], "4 entries in the prices"),
        ([0, 1, 1], [1, 1, 0], "every vertex once"),
        ([0, 1, -1], [1, 1, 0], "every vertex once"),
        ([0, 1, 2**32 + 2], [1, 1, 0], "every vertex once"),
        ([1, 0, 2], [1, 1, 1], "not a perfect elimination order: the later neighbours of its entry 1"),
        ([0, 1, 2], [2, 1, -1], "negative"),
        ([0, 1, 2], [1, 0, 1], "too low"),
        ([0, 1, 2], [2**63 - 1, 2**63 - 1, 4], "more than all the weights"),
        ([0, 1, 2], [2**64 + 1, 1, 0], "64 bits"),
        ([0, 1, 2], np.array([2**63, 1, 0], np.uint64), "64 bits"),
        ([0, 1, 2], [1.0, 1, 0], "list of integers"),
        ([0, 1, 2], [True, True, False], "list of integers"),
        ([0, 1, 2], [[1], [1], [0]], "list of integers"),
        ([0, 1, 2], None, "list of integers"),
        ("012", [1, 1, 0], "list of integers"),
    ],
)
def test_tampering_is_named(order, prices, message):
    with pytest.raises(BadCertificate, match=message) as refusal:
        certified_bound(PATH, ONES, order, prices)
    assert isinstance(refusal.value, SclubError)
