import json
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from sclub import Graph, Intervals, classify, generate
from sclub.model.csr import from_pairs
from tests import chordal_cases as cases
from tests.oracle import random_graph
from tests.recognition import definitions
from tests.recognition.definitions import proved


def classes_of(graph):
    return proved(graph, classify(graph).to_dict())


def test_every_graph_of_up_to_seven_vertices():
    rng, connected = random.Random(0), Counter()
    for graph in nx.graph_atlas_g():
        found = classes_of(cases.shuffled(rng, graph))
        assert ("chordal" in found) == definitions.is_chordal(graph)
        assert ("interval" in found) == definitions.is_interval(graph)
        assert ("split" in found) == definitions.is_split(graph)
        assert ("well_partitioned" in found) == definitions.is_well_partitioned(graph)
        if graph and nx.is_connected(graph):
            connected.update((name, len(graph)) for name in found)
    assert [connected["interval", n] for n in range(1, 8)] == [1, 1, 2, 5, 15, 56, 250]
    assert [connected["chordal", n] for n in range(1, 8)] == [1, 1, 2, 5, 15, 58, 272]
    assert [connected["forest", n] for n in range(1, 8)] == [1, 1, 1, 2, 3, 6, 11]


@pytest.mark.parametrize(
    ("make", "expected", "count"),
    [
        (cases.random_chordal, {"chordal"}, 500),
        (cases.random_interval, {"chordal", "interval"}, 400),
        (lambda rng, n: cases.random_partitioned(rng, n)[0], {"chordal", "well_partitioned"}, 400),
        (cases.random_split, {"chordal", "split", "well_partitioned"}, 200),
        (cases.random_forest, {"chordal", "forest", "well_partitioned"}, 200),
        (lambda rng, n: random_graph(rng, n, 8), set(), 400),
    ],
    ids=["chordal", "interval", "well-partitioned", "split", "forest", "any"],
)
def test_larger_random_graphs(make, expected, count):
    rng = random.Random(1)
    for _ in range(count):
        assert classes_of(make(rng, rng.randint(8, 24))) >= expected


def test_an_obstruction_is_minimal():
    rng, refused = random.Random(2), 0
    for _ in range(60):
        graph = cases.random_chordal(rng, 60)
        vertices = classify(graph).well_partitioned.witness.get("vertices", [])
        refused += bool(vertices)
        for v in vertices:
            assert classify(graph.subgraph(set(vertices) - {v})).well_partitioned
    assert refused > 20


def test_witnesses_are_in_the_callers_labels_and_ready_for_json():
    rng = random.Random(3)
    for _ in range(40):
        graph = rng.choice([cases.random_chordal, random_graph])(rng, 12)
        graph = nx.relabel_nodes(graph, lambda v: f"v{v}")
        assert proved(graph, json.loads(json.dumps(classify(graph).to_dict()))) == classes_of(graph)


def test_a_class_is_true_or_false_in_if():
    found = classify(nx.complete_graph(3))
    assert found.chordal and found.chordal.holds and not found.forest
    assert "forest=<no: cycle>" in repr(found)


def test_intervals_are_classified_by_their_overlaps():
    found = classify(Intervals([0, 5, 9, 20], [6, 10, 14, 21], labels=["a", "b", "c", "d"]))
    graph = nx.path_graph("abc")
    graph.add_node("d")
    assert proved(graph, found.to_dict()) == {"chordal", "interval", "split", "well_partitioned", "forest"}


def test_long_witnesses():
    n = 20_001
    assert len(classify(nx.cycle_graph(n)).chordal.witness["hole"]) == n
    # A fan with a pendant vertex at each end and one on the hub: its only triple needs the whole graph.
    fan = nx.path_graph(n)
    fan.add_edges_from([("hub", "tip"), *(("hub", v) for v in range(1, n - 1))])
    assert set(classify(fan).interval.witness["asteroidal_triple"]) == {0, n - 1, "tip"}


def test_a_long_obstruction():
    """A chain of triangles, each forced to take the separator on one side, with no slack at either end."""
    links, graph = 300, nx.Graph()
    for i in range(links):
        nx.add_cycle(graph, [i, i + 1, ("apex", i)])
    for end in (0, links):
        nx.add_cycle(graph, [end, ("left", end), ("twin", end), ("right", end)])
        graph.add_edge(end, ("twin", end))
    assert set(classify(graph).well_partitioned.witness["vertices"]) == set(graph)
    graph.remove_node(("apex", links // 2))
    assert classify(graph).well_partitioned


def test_large_graphs_of_each_class():
    n = 30_000
    assert classify(generate.interval_graph(n)).interval
    assert classify(generate.well_partitioned(n)).well_partitioned
    assert classify(generate.split(n)).split
    assert classify(generate.forest(n, trees=50)).forest
    pairs = classify(Graph._from_csr(from_pairs(n, np.arange(0, n, 2), np.arange(1, n, 2))))
    assert pairs.interval and pairs.forest and not pairs.split
