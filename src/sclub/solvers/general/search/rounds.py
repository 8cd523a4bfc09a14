"""The local search lane: rounds of annealing from varied starts, each merged into the best so far."""

import itertools

import numpy as np

from sclub.solvers.general.race import Lane, Steps
from sclub.solvers.general.search.anneal import Walk, greedy
from sclub.solvers.general.search.merge import merge
from sclub.solvers.general.search.starts import around_hubs, peeled


def search(lane: Lane, patient: bool = True) -> Steps:
    instance, stop = lane.instance, lane.stop
    random = np.random.default_rng(lane.seed)
    best = lane.known().deleted
    unit = float(np.median(instance.weights[instance.weights > 0]))
    work, gained = 200 * instance.size, 0.0
    for turn in itertools.count():
        start = best
        if instance.s > 1 and turn % 3:
            start = greedy(
                instance, stop, peeled(instance, random, stop) if turn % 3 == 1 else around_hubs(instance, random)
            )
        walk = Walk(instance, start, int(random.integers(2**62)), stop)
        for spent in walk.cool(0.6 * unit, 0.12 * unit, work, lane.deadline):
            lane.repeatable &= not walk.hurried
            lane.post(walk.best)
            yield spent
        best = min(best, walk.best, merge(instance, best, walk.best), key=instance.cost)
        lane.post(best)
        work = int(work * 1.3)
        yield 100 * instance.size
        if not patient and turn > 12:
            return
