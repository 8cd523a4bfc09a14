"""Giving each component of a graph to a method."""

from collections import Counter
from typing import Any

import numpy as np

from sclub.model.arrays import Mask
from sclub.model.csr import components
from sclub.solvers import classes
from sclub.solvers.general.instance import Instance
from sclub.solvers.run import Outcome, Run

CLASS_METHODS = ("interval", "interval-table", "well-partitioned", "chordal", "forest")
METHODS = ("auto", *CLASS_METHODS, "exact", "heuristic")


def solve_graph(instance: Instance, method: str, run: Run, start: Mask | None = None, partition: Any = None) -> Outcome:
    """Solve with one method, or for "auto" with the best for each component. ``start`` is a feasible solution."""
    label, count = components(instance.graph)
    if not count:
        return Outcome(np.zeros(0, np.bool_), 0, {})
    if method in CLASS_METHODS:
        result = classes.solve_class(method, *instance, run.stop, run.jobs, partition)
        if result is not None:
            return Outcome(result.deleted, result.lower_bound, {method: count}, result.prices)
        from sclub.solvers.general.search.anneal import greedy

        return Outcome(greedy(instance, run.last_call, start), 0, {"heuristic": count})

    methods: Counter[str] = Counter()
    deleted, rest = np.zeros(instance.n, np.bool_), np.arange(instance.n)
    if method == "auto" and not run.stop:
        known = classes.solve_recognised(instance.graph, label, count, instance.weights, instance.s, run.stop, run.jobs)
        tally = np.bincount(known.method[known.method >= 0], minlength=len(classes.METHODS))
        methods.update(dict(zip(classes.METHODS, tally.tolist(), strict=True)))
        deleted, rest = known.deleted & (known.method[label] >= 0), np.flatnonzero(known.method[label] < 0)
    bound = instance.cost(deleted)
    if len(rest):
        from sclub.solvers.general.pipeline import solve_general

        part = instance if len(rest) == instance.n else instance.on(rest)
        with run.apart(bound, bound):
            found = solve_general(part, method, run, None if start is None else start[rest])
        deleted[rest], bound = found.deleted, bound + found.lower_bound
        left = count - methods.total()
        unproved = len(np.unique(label[rest[found.unproved]])) if method == "auto" else 0
        methods["heuristic" if method == "heuristic" else "exact"] += left - unproved
        methods["heuristic"] += unproved
    return Outcome(deleted, bound, dict(+methods))
