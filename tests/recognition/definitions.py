"""The classes by their definitions, and a check of each kind of witness. Nothing here uses the product."""

import itertools

import networkx as nx


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u, v in itertools.combinations(vertices, 2))


def is_chordal(graph):
    """Whether simplicial vertices can be removed until nothing is left."""
    around = {v: set(graph[v]) for v in graph}
    while simplicial := [v for v, near in around.items() if all(near - {u} <= around[u] for u in near)]:
        around = {v: near.difference(simplicial) for v, near in around.items() if v not in simplicial}
    return not around


def is_interval(graph):
    return is_chordal(graph) and nx.is_at_free(graph)


def is_split(graph):
    return is_chordal(graph) and is_chordal(nx.complement(graph))


def is_partition(graph, bags, tree):
    """The paper's Definition 1, with a forest in place of the tree."""
    links = nx.MultiGraph(list(map(tuple, tree)))
    links.add_nodes_from(range(len(bags)))
    if len(links) != len(bags) or (bags and not nx.is_forest(links)):
        return False
    home = {v: i for i, bag in enumerate(bags) for v in bag}
    if sum(map(len, bags)) != len(graph) or set(home) != set(graph) or not all(bags):
        return False
    across = {}
    for u, v in graph.edges:
        if home[u] != home[v]:
            u, v = sorted((u, v), key=home.get)
            across.setdefault((home[u], home[v]), []).append((u, v))
    return all(is_clique(graph, bag) for bag in bags) and all(
        links.has_edge(*pair) and len(edges) == len({u for u, _ in edges}) * len({v for _, v in edges})
        for pair, edges in across.items()
    )


def is_well_partitioned(graph):
    """Try every partition into cliques."""
    vertices = list(graph)

    def extend(bags, count):
        home = {v: i for i, bag in enumerate(bags) for v in bag}
        part = nx.Graph([(u, v) for u, v in graph.edges if u in home and v in home])
        part.add_nodes_from(home)
        tree = {tuple(sorted((home[u], home[v]))) for u, v in part.edges if home[u] != home[v]}
        if not is_partition(part, bags, tree):
            return False
        if count == len(vertices):
            return True
        v = vertices[count]
        joins = ([*bags[:i], [*bag, v], *bags[i + 1 :]] for i, bag in enumerate(bags) if set(bag) <= set(graph[v]))
        return any(extend(choice, count + 1) for choice in itertools.chain(joins, [[*bags, [v]]]))

    return is_chordal(graph) and extend([], 0)


def induces(graph, vertices, edges):
    found = {frozenset(edge) for edge in graph.subgraph(vertices).edges}
    return len(set(vertices)) == len(vertices) and found == set(map(frozenset, edges))


def is_cycle(graph, cycle, least):
    return len(cycle) >= least and induces(graph, cycle, nx.utils.pairwise(cycle, cyclic=True))


def is_order(graph, order):
    place = {v: i for i, v in enumerate(order)}
    return (len(order), set(order)) == (len(graph), set(graph)) and all(
        is_clique(graph, [u for u in graph[v] if place[u] > place[v]]) for v in graph
    )


def is_model(graph, intervals):
    return (
        [label for label, _, _ in intervals] == list(graph)
        and all(left <= right for _, left, right in intervals)
        and all(
            graph.has_edge(u, v) == (a <= d and c <= b) for (u, a, b), (v, c, d) in itertools.combinations(intervals, 2)
        )
    )


def is_triple(graph, triple):
    def joined(u, v, avoided):
        rest = graph.subgraph(set(graph) - {avoided, *graph[avoided]})
        return u in rest and v in rest and nx.has_path(rest, u, v)

    a, b, c = triple
    return joined(a, b, c) and joined(b, c, a) and joined(c, a, b)


def is_split_obstruction(graph, subgraph, vertices):
    if subgraph == "2K2":
        return len(vertices) == 4 and induces(graph, vertices, [vertices[:2], vertices[2:]])
    return len(vertices) == {"C4": 4, "C5": 5}[subgraph] and is_cycle(graph, vertices, 4)


def is_split_partition(graph, clique, independent):
    covers = len(clique + independent) == len(graph) and {*clique, *independent} == set(graph)
    return covers and is_clique(graph, clique) and induces(graph, independent, [])


def is_obstruction(graph, vertices):
    return not is_well_partitioned(nx.Graph(graph.subgraph(vertices)))


#: By class, verdict and the witness's first key.
CHECKS = {
    ("chordal", True, "order"): is_order,
    ("interval", True, "intervals"): is_model,
    ("interval", False, "asteroidal_triple"): is_triple,
    ("split", True, "clique"): is_split_partition,
    ("split", False, "subgraph"): is_split_obstruction,
    ("well_partitioned", True, "bags"): is_partition,
    ("well_partitioned", False, "vertices"): is_obstruction,
    ("forest", True, None): lambda graph: not graph or nx.is_forest(graph),
    ("forest", False, "cycle"): lambda graph, cycle: is_cycle(graph, cycle, 3),
    **{
        (name, False, "hole"): lambda graph, hole: is_cycle(graph, hole, 4)
        for name in ("chordal", "interval", "well_partitioned")
    },
}


def proved(graph, found):
    """The classes that hold in ``Classification.to_dict()``, after checking every witness for yes and for no."""
    assert list(found) == ["chordal", "interval", "split", "well_partitioned", "forest"]
    for name, entry in found.items():
        witness = {key: value for key, value in entry.items() if key != "holds"}
        assert CHECKS[name, entry["holds"], next(iter(witness), None)](graph, *witness.values()), (name, graph.edges)
    return {name for name, entry in found.items() if entry["holds"]}
