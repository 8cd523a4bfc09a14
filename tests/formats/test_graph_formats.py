"""The formats that are made for graphs."""

import json
import random

import networkx as nx
import pytest
import scipy.io

import sclub
from tests.formats.samples import SAMPLES
from tests.formats.support import NUMBERED_PATH, PATH, edges_of, notes_of, refused

WRITERS = {
    "a.gml": nx.write_gml,
    "a.graphml": nx.write_graphml_xml,
    "a.gexf": nx.write_gexf,
    "a.net": nx.write_pajek,
    "a.adjlist": nx.write_adjlist,
    "a.g6": nx.write_graph6,
    "a.s6": nx.write_sparse6,
    "links.json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
    "adjacency.json": lambda graph, path: path.write_text(json.dumps(nx.adjacency_data(graph))),
    "a.cyjs": lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
    "sparse.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_numpy_array(graph)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_other_libraries_write(tmp_path, name):
    rng = random.Random(name)
    for n in [1, 2, 2, 3, 4, 4, 4, 7, 8, 8, 8, 16, 16, 17, 62, 63, 64]:
        graph = nx.relabel_nodes(nx.gnp_random_graph(n, rng.random() * min(1, 6 / n), rng), lambda v: v + 1)
        WRITERS[name](graph, tmp_path / name)
        found = sclub.read(tmp_path / name)
        assert sorted(found.labels) == sorted(map(str, graph))
        assert edges_of(found) == sorted(tuple(sorted(map(str, edge))) for edge in graph.edges)


@pytest.mark.parametrize(
    ("name", "content", "weights"),
    [
        ("a.graph", "4 3 1\n2 9\n1 9 3 9\n% x\n2 9 4 9\n3 9\n\n\n", None),
        ("a.graph", "4 3 010\n0 2\n2 1 3\n3 2 4\n4 3\n", [0, 2, 3, 4]),
        ("a.graph", "4 3 100\n9 2\n9 1 3\n9 2 4\n9 3\n", None),
        ("a.graph", "4 3 111 2\n9 1 7 2 5\n9 2 7 1 5 3 5\n9 3 7 2 5 4 5\n9 4 7 3 5\n", [1, 2, 3, 4]),
        ("a.col", "p col 4 99\nd 2 1 0\nn 2 0.5\nE 1 2\ne 2 3 7\ne 3 4\ne 4 3\n", [1, 0.5, 1, 1]),
        ("a.gr", "p sp 4 3\na 1 2 9\na 2 3 9\na 3 4 9\n", None),
        ("a.gr", "p tw 4 3\n1 2\nc x\n2 3\n3 4\n", None),
        ("a.mtx", "% no banner\n4 4 3\n1 2\n2 3\n3 4\n", None),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate complex general\n4 4 4\n1 2 0 1\n2 3 1 0\n3 4 1 1\n1 4 0 0\n",
            None,
        ),
        (
            "a.net",
            "*Network x\n*vertices 4\n*Matrix\n0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n*Partition p\n*Vertices 4\n1\n",
            None,
        ),
        ("a.net", '*Vertices 4\n1 "x"\n2 "x"\n*Arcslist\n2 1 3\n*Edges\n3 4 2 c Red\n', None),
        ("a.json", "[[1, 2], [2, 3], [3, 4, 0.5]]", None),
        ("a.json", '{"from": 1, "to": 2}\n{"from": 2, "to": 3}\n{"from": 3, "to": 4}\n', None),
    ],
)
def test_spellings_of_a_path(read, name, content, weights):
    graph = read(name, content)
    assert (len(graph), edges_of(graph)) == (4, NUMBERED_PATH)
    assert (None if graph.weights is None else list(graph.weights)) == weights
    assert ("vertex weights" in notes_of(graph)) == (weights is not None)


@pytest.mark.parametrize(
    ("name", "content", "parts"),
    [
        ("a.graph", "3 2\n2\n\n1 3\n2\n", ["line 5", "more than"]),
        ("a.graph", "4 3\n2\n1 3\n", ["4 vertex lines"]),
        ("a.graph", "3 1\n2\n3\n\n", ["line 2", "does not list"]),
        ("a.graph", "2 1\n1\n0\n", ["line 3", "'0'"]),
        ("a.graph", "2 1 10\n-1 2\n1 1\n", ["line 2", "'-1'"]),
        ("a.gr", "p hs 3 1\n1 2 3\n", ["not a graph"]),
        ("a.gr", "p cep 3 2\n1 2\n", ["2 edges"]),
        ("a.col", "e 1 2\n", ["line 1", "p edge"]),
        ("a.col", "p edge 2 1\ne 1\n", ["line 2", "missing"]),
        ("a.col", "p edge 2 0\nn 1 2\nn 1 3\n", ["line 3", "another weight"]),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", ["square"]),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", ["2 entries"]),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", ["line 3", "'3'"]),
        ("a.sif", "a pp b\nb pp\n", ["line 2", "target"]),
        ("a.g6", "Ch\nChh\n", ["line 2"]),
        ("a.g6", "Ch\nCh\n", ["read_all"]),
        ("a.gml", "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", ["line 2", "'2'"]),
        ("a.gml", "graph [ node [ id 1 ]\n", ["cut short"]),
        ("a.graphml", '<graphml><graph><node id="a"/>\n<node id="a"/></graph></graphml>', ["line 2", "'a'"]),
        ("a.graphml", "<graphml><graph>\n<hyperedge/></graph></graphml>", ["line 2", "hyperedge"]),
        ("a.json", '{"nodes": [],\n"links": [}', ["line 2"]),
        ("a.json", '{"a": ["b"]}', ["'nodes'"]),
    ],
)
def test_faults(read, name, content, parts):
    refused(read, name, content, *parts)


def test_sif(read):
    assert edges_of(read("a.sif", "a b\tbinds to\tc d\te\nlone one\n")) == [("a b", "c d"), ("a b", "e")]


def test_gml_labels(read):
    content = 'graph [ node [ id 1 label "Zo&#235; [x]" graphics [ id 9 ] ] # note\n node [ id 2 label "%s" ] ]'
    assert read("a.gml", content % "b&c").labels == ["Zoë [x]", "b&c"]
    assert read("a.gml", content % "Zoë [x]").labels == ["1", "2"]


def test_d3_links_by_position(read):
    links = [{"source": v, "target": v + 1} for v in range(3)]
    assert edges_of(read("a.json", json.dumps({"nodes": [{"name": name} for name in "abcd"], "links": links}))) == PATH


@pytest.mark.parametrize("name", ["a.gml", "a.graphml", "a.gexf", "links.json"])
def test_attributes_are_used_only_when_asked_for(tmp_path, name):
    graph = nx.MultiDiGraph([("a", "b", {"p": 0.9}), ("b", "a", {"p": 0.1}), ("b", "c", {"p": 0.2})])
    nx.set_node_attributes(graph, {"a": 0.1, "b": 2.0, "c": 3.0}, "fee")
    WRITERS[name](graph, tmp_path / name)
    plain = sclub.read(tmp_path / name)
    assert (plain.weights, edges_of(plain), plain.source.dropped) == (None, PATH[:2], {"repeated_edges": 1})
    asked = sclub.read(tmp_path / name, weight_column="fee", threshold=0.5, score_column="p")
    assert (list(map(float, asked.weights)), edges_of(asked)) == ([0.1, 2, 3], PATH[:1])
    assert plain._attributes["fee"] == asked.weights


def test_thresholds_on_stored_values(read):
    assert edges_of(read("a.mtx", SAMPLES["a.mtx"][1], threshold=0.5)) == NUMBERED_PATH[:2]
    assert edges_of(read("a.graph", "3 2 1\n2 9\n1 9 3 1\n2 1\n", threshold=5)) == NUMBERED_PATH[:1]
    assert edges_of(read("a.net", "*Vertices 3\n*Edges\n1 2 9\n2 3\n", threshold=5)) == NUMBERED_PATH[:1]


@pytest.mark.parametrize("name", ["a.g6", "a.s6", "a.gml", "a.json", "a.net"])
def test_every_graph_in_a_file_is_read(write, name):
    assert [len(edges_of(graph)) for graph in sclub.read_all(write(name, SAMPLES[name][1] * 3))] == [3, 3, 3]
