"""Checking evidence against the graph itself, without the search that found it."""

import numpy as np

from sclub.errors import SclubError
from sclub.model.arrays import Int32, Mask
from sclub.model.csr import Csr, components, edge_list, vertex_count


def confirm(valid: bool, what: str) -> None:
    if not valid:
        raise SclubError(f"internal error: the {what} that was found fails its check; please report this graph")


def is_elimination_order(graph: Csr, order: Int32) -> bool:
    """Whether each vertex's later neighbours are all adjacent to the first of them."""
    n = vertex_count(graph)
    if not np.array_equal(np.sort(order), np.arange(n)):
        return False
    place = np.empty(n, np.int64)
    place[order] = np.arange(n)
    one, other = (place[ends] for ends in edge_list(graph))
    edges = np.sort(np.minimum(one, other) << 32 | np.maximum(one, other))
    early, late = edges >> 32, edges & 0xFFFFFFFF
    leads = np.diff(early, prepend=-1) != 0
    needed = np.sort((late[leads][leads.cumsum() - 1] << 32 | late)[~leads])
    return np.array_equal(edges[np.minimum(edges.searchsorted(needed), len(edges) - 1)], needed)


def is_induced_cycle(graph: Csr, cycle: Int32, least: int) -> bool:
    return len(cycle) >= least and _induces(graph, cycle, cycle, np.roll(cycle, 1))


def is_two_edges(graph: Csr, vertices: Int32) -> bool:
    return len(vertices) == 4 and _induces(graph, vertices, vertices[::2], vertices[1::2])


def is_split(graph: Csr, clique: Mask) -> bool:
    tails, heads = edge_list(graph)
    size = int(clique.sum())
    inside, met = clique[tails] & clique[heads], clique[tails] | clique[heads]
    return int(inside.sum()) == size * (size - 1) // 2 and bool(met.all())


def is_interval_model(graph: Csr, left: Int32, right: Int32) -> bool:
    """Whether every edge is an overlap, and there are no more overlaps than edges."""
    tails, heads = edge_list(graph)
    n = vertex_count(graph)
    disjoint = int(np.sort(right).searchsorted(np.sort(left)).sum())
    overlap = (left[tails] <= right[heads]) & (left[heads] <= right[tails])
    return bool((left <= right).all() and overlap.all()) and n * (n - 1) // 2 - disjoint == len(tails)


def is_asteroidal_triple(graph: Csr, triple: Int32) -> bool:
    for turn in range(3):
        avoided, one, other = np.roll(triple, turn)
        kept = np.ones(vertex_count(graph), np.bool_)
        kept[avoided] = kept[graph.indices[graph.indptr[avoided] : graph.indptr[avoided + 1]]] = False
        component, _ = components(graph, kept)
        if component[one] < 0 or component[one] != component[other]:
            return False
    return True


def _induces(graph: Csr, vertices: Int32, tails: Int32, heads: Int32) -> bool:
    """Whether the vertices are distinct and have just these edges among them."""
    chosen = np.zeros(vertex_count(graph), np.bool_)
    chosen[vertices] = True
    lesser, greater = edge_list(graph)
    inside = chosen[lesser] & chosen[greater]
    found = lesser[inside].astype(np.int64) << 32 | greater[inside]
    claimed = np.sort(np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads))
    return int(chosen.sum()) == len(vertices) and np.array_equal(found, claimed)
