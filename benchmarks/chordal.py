"""Time the methods for chordal graphs, and print Markdown tables: ``python -m benchmarks.chordal [--quick]``.

Times are for ``sclub.solve`` on a ``Graph``, with recognition and verification. Each is the best of a few runs
with the kernels already compiled. Weights are uniform in 1..1000 unless a row says otherwise.
"""

import argparse
import itertools
import threading
import time
from functools import partial

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import sclub
from sclub import generate

BOTH = ("well-partitioned", "chordal")


def timed(action):
    """The result, and the least time of up to five runs. It stops repeating after three seconds."""
    times = []
    while len(times) < 5 and sum(times) < 3:
        began = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - began)
    return result, min(times)


def solved(graph, method, s=1, weights=None):
    """The optimum and the time."""
    solution, seconds = timed(partial(sclub.solve, graph, s, method=method, weights=weights, jobs=1))
    if solution.status != "optimal":
        raise SystemExit(f"{method} did not prove its answer on {graph}")
    return solution.cost, seconds


def random_weights(n):
    return np.random.default_rng(0).integers(1, 1001, n)


def from_ends(tails, heads):
    return sclub.Graph(np.column_stack([tails, heads]), vertices=range(max(tails.max(), heads.max()) + 1))


def path(n):
    return from_ends(np.arange(n - 1), np.arange(1, n))


def star(leaves):
    return from_ends(np.zeros(leaves, int), np.arange(1, leaves + 1))


def fan(blades):
    """A hub joined to every vertex of a path."""
    rim = np.arange(1, blades + 1)
    return from_ends(np.append(0 * rim, rim[:-1]), np.append(rim, rim[1:]))


def book(pages, hubs):
    """A clique of hubs, and single vertices that each join a random part of it."""
    ends = np.random.default_rng(0).integers(0, hubs, pages * hubs)
    one, other = np.triu_indices(hubs, 1)
    return from_ends(np.append(one, ends), np.append(other, np.arange(hubs, hubs + pages).repeat(hubs)))


def bag_with_children(children, size):
    """A clique, and single vertices that each join its first vertex and two others."""
    ends = np.random.default_rng(0).integers(0, size, (children, 3)) * [0, 1, 1]
    one, other = np.triu_indices(size, 1)
    return from_ends(np.append(one, ends), np.append(other, np.arange(size, size + children).repeat(3)))


def short_paths(count):
    middle = np.arange(count) * 3
    return from_ends(middle.repeat(2), (middle[:, None] + [1, 2]).ravel())


def heavy_hubs(graph, hubs):
    """Random weights, but so great on the first vertices that no clique with them is ruled out at a glance."""
    weights = random_weights(len(graph))
    weights[:hubs] = 2 * weights.sum() // hubs
    return weights


def table(title, *columns):
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")


def row(*cells):
    shown = (f"{c:.3g}" if isinstance(c, float) else f"{c:,}" if isinstance(c, int) else c for c in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def scaling(n):
    table("Ten times the size", "graph", "method", "s", f"{n // 10:,} vertices (s)", f"{n:,} vertices (s)", "ratio")
    for name, make, runs in [
        ("chordal", generate.chordal, [("chordal", 1), ("auto", 1), ("classify", None)]),
        ("well-partitioned", generate.well_partitioned, [("well-partitioned", 1), ("chordal", 1), ("classify", None)]),
        ("split", generate.split, [("well-partitioned", 1), ("chordal", 1)]),
        ("interval", partial(generate.interval_graph, depth=4), [("interval", 3), ("classify", None)]),
        ("tree", generate.forest, [("forest", 1), ("forest", 10)]),
    ]:
        graphs = make(n // 10), make(n)
        for method, s in runs:
            small, large = (
                (solved(graph, method, s, random_weights(len(graph))) if s else timed(partial(sclub.classify, graph)))[
                    1
                ]
                for graph in graphs
            )
            row(name, method, s or "", small, large, large / small)


def shapes(n):
    table("Shapes that invite quadratic time", "graph", "method", "s", "a tenth (s)", "full size (s)", "ratio")
    both = [(method, 1) for method in BOTH]
    for name, size, make, hubs, runs in [
        ("a heavy hub with {:,} leaves", n // 10, star, 1, [*both, ("forest", 2)]),
        ("a heavy hub over a path of {:,}", n // 10, fan, 1, [("chordal", 1)]),
        ("5 heavy hubs that share {:,} neighbours", n // 10, partial(book, hubs=5), 5, both),
        ("a heavy bag of 30 with {:,} children", n // 100, partial(bag_with_children, size=30), 30, both),
        ("a path of {:,}", n, path, 0, [*both, ("forest", 1), ("forest", n // 20), ("auto", 1), ("auto", n // 20)]),
        ("{:,} paths of 3", n, short_paths, 0, [*both, ("forest", 1), ("auto", 1)]),
    ]:
        graphs = make(size // 10), make(size)
        weights = [heavy_hubs(graph, hubs) if hubs else random_weights(len(graph)) for graph in graphs]
        for method, s in runs:
            small, large = (solved(graph, method, s, costs)[1] for graph, costs in zip(graphs, weights, strict=True))
            row(name.format(size), method, s, small, large, large / small)


def large_clique(clique):
    title = f"A split graph with a clique of {clique:,} and {4 * clique:,} other vertices"
    table(title, "density", "weights", "optimum", *(f"{method} (s)" for method in BOTH))
    for density in (0.02, 0.1, 0.5):
        graph = generate.split(5 * clique, clique=clique, density=density)
        inside = np.isin(graph.labels, sclub.classify(graph).split.witness["clique"])
        # With the clique as heavy as the rest, keeping it and deleting it nearly tie, and bounds prune least.
        for name, weights in [("1", None), ("random", random_weights(len(graph))), ("4 in the clique", 1 + 3 * inside)]:
            costs, times = zip(*(solved(graph, method, 1, weights) for method in BOTH), strict=True)
            if len(set(costs)) > 1:
                raise SystemExit(f"the methods disagree on {graph}: {costs}")
            row(density, name, costs[0], *times)


def maxsat(graph, limit):
    """RC2 with a clause for each induced path of 3 vertices: the optimum (None past the limit), clauses and time."""
    around = [set() for _ in graph.labels]
    for u, v in graph.edges():
        around[u].add(v)
        around[v].add(u)
    formula = WCNF()
    for v, neighbours in enumerate(around):
        formula.append([-v - 1], weight=1)
        for one, other in itertools.combinations(neighbours, 2):
            if other not in around[one]:
                formula.append([one + 1, v + 1, other + 1])
    began = time.perf_counter()
    with RC2(formula) as solver:
        alarm = threading.Timer(limit, solver.interrupt)
        alarm.start()
        model = solver.compute(expect_interrupt=True)
        alarm.cancel()
        return None if model is None else solver.cost, len(formula.hard), time.perf_counter() - began


def against_maxsat(enough):
    table("Beside plain MaxSAT, unweighted", "method", "vertices", "clauses", "RC2 (s)", "sclub (s)", "ratio")
    for method, make in zip(BOTH, (generate.well_partitioned, generate.chordal), strict=True):
        n, theirs = 100, 0.0
        while theirs < enough:
            n = n * 3 // 2
            graph = make(n)
            expected, clauses, theirs = maxsat(graph, 3 * enough)
        cost, ours = solved(graph, method)
        if expected not in (None, cost):
            raise SystemExit(f"{method} found {cost} and RC2 {expected} on {graph}")
        over = "over " if expected is None else ""
        row(method, n, clauses, f"{over}{theirs:.3g}", ours, f"{over}{theirs / ours:,.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    quick = parser.parse_args().quick
    for method in ("auto", "interval", "forest", *BOTH):
        sclub.solve(path(9), method=method)
    sclub.classify(generate.chordal(200))
    scaling(20_000 if quick else 10**6)
    shapes(20_000 if quick else 10**6)
    large_clique(50 if quick else 500)
    against_maxsat(0.3 if quick else 10)


if __name__ == "__main__":
    main()
