import networkx as nx
import pytest

from sclub import InputError, classify, generate, solve

CLASSES = {
    generate.chordal: "chordal",
    generate.forest: "forest",
    generate.interval_graph: "interval",
    generate.split: "split",
    generate.well_partitioned: "well_partitioned",
}
GRAPHS = [*CLASSES, generate.planted]


def as_networkx(graph):
    result = nx.empty_graph(graph.labels)
    result.add_edges_from(graph.edges())
    return result


def largest_clique(graph):
    return max(map(len, nx.find_cliques(as_networkx(graph))))


@pytest.mark.parametrize("make", CLASSES)
def test_each_family_is_in_its_class(make):
    for n in [0, 1, 2, 3, 5, 11, 40, 300]:
        for seed in range(3):
            graph = make(n, seed=seed)
            assert list(graph.labels) == list(range(n))
            assert getattr(classify(graph), CLASSES[make]).holds


@pytest.mark.parametrize("make", GRAPHS)
def test_the_seed_decides_the_graph(make):
    assert make(100, seed=1).edges() == make(100, seed=1).edges() != make(100, seed=2).edges()


def test_the_interval_graph_is_that_of_the_intervals():
    graph = generate.interval_graph(2000, depth=7, seed=3)
    assert graph.edges() == generate.intervals(2000, depth=7, seed=3)._to_graph().edges()
    assert len(graph.edges()) == pytest.approx(2000 * 7, rel=0.1)


def test_the_options_shape_the_graph():
    assert [largest_clique(generate.chordal(2000, clique=size)) for size in (2, 3, 6)] == [2, 3, 6]
    assert 20 < largest_clique(generate.chordal(2000, clique=40)) <= 40
    assert nx.is_connected(as_networkx(generate.chordal(500)))
    assert nx.is_tree(as_networkx(generate.well_partitioned(500, bag=1)))
    assert nx.is_connected(as_networkx(generate.well_partitioned(500, bag=9)))
    assert nx.number_connected_components(as_networkx(generate.forest(500, trees=7))) == 7
    assert [len(generate.split(30, clique=5, density=density).edges()) for density in (0, 1)] == [10, 135]


@pytest.mark.parametrize("s", [1, 2, 3, 4, 6])
def test_planted_clusters_have_small_diameter(s):
    for n, size in [(0, 5), (1, 5), (95, 10), (200, 64), (7, 1)]:
        graph = as_networkx(generate.planted(n, size=size, s=s, noise=0))
        parts = list(nx.connected_components(graph))
        assert len(parts) == -(-n // size)
        assert all(nx.diameter(graph.subgraph(part).copy()) <= s for part in parts)


def test_deleting_the_outliers_is_enough():
    assert 0 < solve(generate.planted(60, size=6, noise=0.05)).cost <= 3


@pytest.mark.parametrize("make", [*GRAPHS, generate.intervals])
@pytest.mark.parametrize(
    ("n", "seed", "message"),
    [(-1, 0, "n must be"), (2.5, 0, "n must be"), ("9", 0, "n must be"), (10**12, 0, "limit"), (5, -1, "seed must be")],
)
def test_bad_sizes_and_seeds_are_refused(make, n, seed, message):
    with pytest.raises(InputError, match=message):
        make(n, seed=seed)


@pytest.mark.parametrize(
    ("make", "options", "message"),
    [
        (generate.intervals, {"depth": 0}, "depth must be"),
        (generate.interval_graph, {"depth": 10**4}, "edges, past the limit"),
        (generate.split, {"density": float("nan")}, "density must be"),
        (generate.split, {"clique": 10**5}, "edges, past the limit"),
        (generate.well_partitioned, {"bag": 10**4}, "edges, past the limit"),
        (generate.chordal, {"clique": 1}, "clique must be"),
        (generate.chordal, {"clique": 10**4}, "edges, past the limit"),
        (generate.forest, {"trees": 0}, "trees must be"),
        (generate.planted, {"noise": 1.5}, "noise must be"),
        (generate.planted, {"size": 10**4}, "edges, past the limit"),
    ],
)
def test_bad_options_are_refused(make, options, message):
    with pytest.raises(InputError, match=message):
        make(10**6, **options)
