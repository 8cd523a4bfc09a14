"""The product's own checks must refuse false evidence, or they guard nothing."""

import random
from collections import Counter

import numpy as np

from sclub.recognition import checks
from tests.oracle import csr_of, random_graph
from tests.recognition import definitions


def test_each_check_agrees_with_the_definition_on_arbitrary_evidence():
    rng, seen = random.Random(0), Counter()
    for _ in range(1500):
        graph = random_graph(rng, 7, 4)
        csr, n = csr_of(graph), len(graph)
        listed = rng.sample(range(n), n)
        order, size = np.array(listed, np.int32), rng.randint(3, 4)
        left = np.array(rng.choices(range(4), k=n), np.int32)
        right = left + np.array(rng.choices(range(2), k=n), np.int32)
        model = list(zip(graph, left, right, strict=True))
        verdicts = {
            "order": (checks.is_elimination_order(csr, order), definitions.is_order(graph, listed)),
            "cycle": (checks.is_induced_cycle(csr, order[:size], 3), definitions.is_cycle(graph, listed[:size], 3)),
            "2K2": (checks.is_two_edges(csr, order[:4]), definitions.is_split_obstruction(graph, "2K2", listed[:4])),
            "triple": (checks.is_asteroidal_triple(csr, order[:3]), definitions.is_triple(graph, listed[:3])),
            "model": (checks.is_interval_model(csr, left, right), definitions.is_model(graph, model)),
            "split": (
                checks.is_split(csr, np.isin(np.arange(n), order[:2])),
                definitions.is_split_partition(graph, listed[:2], listed[2:]),
            ),
        }
        for name, (ours, truth) in verdicts.items():
            assert ours == truth, (name, graph.edges, listed)
            seen[name, truth] += 1
    assert len(seen) == 12
