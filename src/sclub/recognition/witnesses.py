"""Checked evidence that a graph is outside a class, in vertex positions."""

from sclub.model.arrays import Int32
from sclub.model.csr import Csr, induced
from sclub.model.stop import Stop
from sclub.recognition import checks, forest, interval, well_partitioned
from sclub.recognition.chordal import Search, eliminate, find_hole


def refute(name: str, graph: Csr, search: Search, stop: Stop) -> dict[str, Int32] | None:
    """Why the graph is not "chordal", "forest", "interval" or "well-partitioned". None if stopped first."""
    if search.flaw is not None:
        hole = find_hole(graph, search.flaw)
        checks.confirm(checks.is_induced_cycle(graph, hole, 4), "hole")
        return {"cycle" if name == "forest" else "hole": hole}
    if name == "forest":
        triangle = forest.find_triangle(search.elimination)
        checks.confirm(checks.is_induced_cycle(graph, triangle, 3), "cycle")
        return {"cycle": triangle}
    if name == "interval":
        triple = interval.find_asteroidal_triple(graph, search.elimination, stop)
        if stop:
            return None
        checks.confirm(checks.is_asteroidal_triple(graph, triple), "asteroidal triple")
        return {"asteroidal_triple": triple}
    vertices = well_partitioned.find_obstruction(graph, search.elimination, stop)
    if stop:
        return None
    holds, _ = well_partitioned.find_bags(eliminate(induced(graph, vertices)).elimination)
    checks.confirm(not holds.all(), "subgraph without a partition")
    return {"vertices": vertices}
