import random

import networkx as nx
import pytest

from sclub import InputError, classify
from tests.chordal_cases import random_partitioned
from tests.recognition.definitions import is_partition, proved

PATH = nx.path_graph("abcd")


def test_a_valid_partition_becomes_the_evidence():
    rng = random.Random(0)
    for _ in range(100):
        graph, partition = random_partitioned(rng, rng.randint(0, 14))
        found = classify(graph, partition=partition).to_dict()
        assert "well_partitioned" in proved(graph, found)
        assert set(map(frozenset, found["well_partitioned"]["bags"])) == set(map(frozenset, partition["bags"]))
        assert classify(graph, partition=classify(graph).to_dict()["well_partitioned"]).well_partitioned


def test_a_changed_graph_is_accepted_exactly_when_the_definition_holds():
    rng, verdicts = random.Random(1), set()
    for _ in range(400):
        graph, partition = random_partitioned(rng, rng.randint(2, 10))
        u, v = rng.sample(sorted(graph), 2)
        (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
        verdicts.add(valid := is_partition(graph, **partition))
        if valid:
            assert classify(graph, partition=partition).well_partitioned
        else:
            with pytest.raises(InputError, match=r"^partition: "):
                classify(graph, partition=partition)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("bags", "tree", "message"),
    [
        (["ab", "cd"], [[0, 1]], "list of lists"),
        (7, [], "list of lists"),
        ([["a", "b"], [], ["c", "d"]], [], "bag 1 is empty"),
        ([["a", "b"], ["c", "z"]], [[0, 1]], "'z', which is not a vertex"),
        ([["a", "b"], ["c", ["d"]]], [[0, 1]], "cannot be a vertex label"),
        ([["a", "b"], ["c"]], [[0, 1]], "'d' is in no bag"),
        ([["a", "b"], ["b", "c", "d"]], [[0, 1]], "'b' is listed more than once"),
        ([["d"], ["a", "b", "c"]], [[0, 1]], "bag 1 is not a clique: 'a' and 'c'"),
        ([["a", "b"], ["c", "d"]], [], "'b' and 'c' are adjacent, but the tree does not join their bags 0 and 1"),
        ([["a", "b"], ["c", "d"]], [[0, 2]], "names bag 2"),
        ([["a", "b"], ["c", "d"]], [[0, -1]], "names bag -1"),
        ([["a", "b"], ["c", "d"]], [[0, 1], [1, 0]], "cycle or a repeated pair"),
        ([["a", "b"], ["c", "d"]], [[0, 1], [1, 1]], "cycle or a repeated pair"),
        ([["a"], ["b"], ["c", "d"]], [[0, 1], [1, 2], [2, 0]], "cycle"),
        ([["a", "b"], ["c", "d"]], [[0, 1.5]], "pairs of bag positions"),
        ([["a", "b"], ["c", "d"]], [[0, 1], [1]], "pairs of bag positions"),
        ([["a", "b"], ["c", "d"]], [0, 1], "pairs of bag positions"),
        ([["a", "b"], ["c", "d"]], None, "pairs of bag positions"),
    ],
)
def test_a_bad_partition_is_refused_with_the_reason(bags, tree, message):
    with pytest.raises(InputError, match=message):
        classify(PATH, partition={"bags": bags, "tree": tree})


def test_boundaries_must_be_completely_joined():
    with pytest.raises(InputError, match="each have an edge to the other's bag, but are not adjacent"):
        classify(nx.cycle_graph(4), partition={"bags": [[0, 1], [2, 3]], "tree": [[0, 1]]})


@pytest.mark.parametrize("partition", [[], "tree.json", {"bags": [["a"]]}])
def test_a_partition_needs_both_keys(partition):
    with pytest.raises(InputError, match='"bags" and "tree"'):
        classify(PATH, partition=partition)
