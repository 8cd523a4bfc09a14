"""The MaxSAT lane: the engine proposes deletion sets, and we answer with the clauses that they violate."""

import numpy as np

from sclub.solvers.general.bounds.clauses import violated
from sclub.solvers.general.race import Lane, Steps

#: Clauses in the first batch and in each later one, unless the graph is so large that this is under one per vertex.
_FIRST_BATCH, _BATCH = 30_000, 4_000
#: Work for one of the engine's propagations.
_PROPAGATION = 250


def prove_by_cores(lane: Lane) -> Steps:
    instance, stop = lane.instance, lane.stop
    random = np.random.default_rng(lane.seed)
    with lane.engines.borrow("maxsat") as engine:
        yield 20_000_000  # A new engine takes about this long to start, and other lanes can use the time.
        engine.call(stop, "load", "maxsat", instance.weights.tolist())
        model, batch, before = [], _FIRST_BATCH, 0
        while True:
            clauses, work = ([], []), 0
            if model is not None:
                deleted = np.zeros(instance.n, np.bool_)
                deleted[model] = True
                each = max(2, min(batch // instance.n, instance.n))
                found, work = violated(instance, deleted, each, int(random.integers(2**62)), stop)
                if not found.total and not stop:
                    lane.post(deleted)
                if stop:
                    return
                clauses, batch = (found.members.tolist(), found.starts[1:].tolist()), _BATCH
            upper = lane.known().cost
            bound, model, done = engine.call(stop, "step", *clauses, upper)
            lane.prove(bound)
            if bound >= upper:
                return
            yield work + 100_000 + _PROPAGATION * (done - before)
            before = done
