"""The steps from a general instance to a solution and a bound."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sclub.model.arrays import Mask
from sclub.model.csr import components
from sclub.solvers import classes
from sclub.solvers.general.instance import Instance
from sclub.solvers.general.reduce import reduce
from sclub.solvers.general.sets import Sets
from sclub.solvers.general.small import solve_small
from sclub.solvers.run import Run


class Found(NamedTuple):
    deleted: Mask
    lower_bound: int
    unproved: np.ndarray  # At least one vertex of each component whose bounds did not meet.


def solve_general(instance: Instance, method: str, run: Run, start: Mask | None) -> Found:
    """Solve by "auto", "exact" or "heuristic"."""
    reduced = reduce(instance, run.search_stop)
    core, bound = reduced.instance, reduced.offset
    label, count = components(core.graph)
    deleted, solved = np.zeros(core.n, np.bool_), np.zeros(count, np.bool_)
    if method == "auto" and 0 < core.n < instance.n and not run.search_stop:
        known = classes.solve_recognised(core.graph, label, count, core.weights, core.s, run.search_stop, run.jobs)
        deleted, solved = known.deleted, known.method >= 0
    if method != "heuristic" and not solved.all():
        solved[~solved] = _solve_small(core, Sets.by_label(np.where(solved[label], -1, label)), deleted, run)
    rest = np.flatnonzero(~solved[label])
    deleted[rest] = False
    bound += core.cost(deleted)
    unproved = rest
    if len(rest):
        from sclub.solvers.general.schedule import search_components

        hard = core if len(rest) == core.n else core.on(rest)
        hint = None if start is None else reduced.project(start)[rest]
        with run.apart(bound, bound):
            deleted[rest], more, is_open = search_components(hard, method != "heuristic", run, hint)
        bound, unproved = bound + more, rest[is_open]
    return Found(reduced.lift(deleted), bound, reduced.origin[unproved])


def _solve_small(instance: Instance, pieces: Sets, deleted: Mask, run: Run) -> Mask:
    """Branch and bound on every small component, a few batches to each thread."""
    members, starts = pieces

    def solve_batch(span: tuple[int, int]) -> Mask:
        return solve_small(instance, members, starts[span[0] : span[1] + 1], deleted, run.search_stop.flag)

    if run.jobs == 1 or pieces.total < 16:
        return solve_batch((0, pieces.total))
    cuts = np.linspace(0, pieces.total, 8 * run.jobs + 1).astype(np.int64)
    with ThreadPoolExecutor(run.jobs) as pool:
        return np.concatenate(list(pool.map(solve_batch, pairwise(cuts))))
