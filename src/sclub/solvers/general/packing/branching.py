"""The packing lane: branch and price, which also rounds its fractional solutions into real ones."""

import heapq
import itertools
import math
import os
from collections.abc import Generator

import numpy as np

from sclub.model.arrays import Mask
from sclub.solvers.general.packing.programme import Programme
from sclub.solvers.general.race import Lane, Steps
from sclub.solvers.general.search.anneal import Walk
from sclub.solvers.general.search.merge import merge

E=lambda k,d: float(os.environ.get(k,d))
V=E('V',0)

def prove_by_prices(lane: Lane) -> Steps:
    yield from _Prover(lane).run()


class _Prover:
    def __init__(self, lane: Lane) -> None:
        self._lane, degrees = lane, lane.instance.degrees
        # A root's candidates come before it. Hubs first leaves few for a clique; hubs last keeps balls small.
        self._order = np.argsort(-degrees if lane.instance.s == 1 else degrees, kind="stable")
        self._instance = lane.instance.in_order(self._order)
        self._random = np.random.default_rng(lane.seed)
        self._best = lane.known().deleted[self._order]
        self._seen = lane.known()
        self._effort, self._work, self._next_rounding = 300_000, 0.0, 0.0

    @property
    def _upper(self) -> int:
        return self._lane.known().cost

    def run(self) -> Steps:
        root = Programme(self._instance, self._lane.seed, self._lane.stop)
        root.add_solution(self._best)
        yield 1e6 + 200.0 * self._instance.size
        numbers = itertools.count()
        heap = [(0, 0, next(numbers), root)]
        floor = math.inf
        while heap and heap[0][0] < self._upper:
            bound, height, _, node = heapq.heappop(heap)
            others = min(floor, heap[0][0] if heap else math.inf)
            bound = yield from self._tighten(node, bound, others, height == 0)
            if V: print('node',-height,bound,'%.2f'%node.estimate,self._upper,len(heap),'%.2f'%(self._lane.clock/1e9))
            v = self._branching_vertex(node)
            if bound < self._upper and (v < 0 or not height):
                yield from self._round(node)
            if bound >= self._upper:
                continue
            if v < 0:
                floor = min(floor, bound)
                continue
            bonus = int(min(self._upper - bound + 1, 4 * node.unit + 2 * node.bonus[v]))
            for child in node.restricted(v, bonus), node.restricted(v, 0):
                heapq.heappush(heap, (bound, height - 1, -next(numbers), child))
        self._lane.prove(int(min(floor, self._upper)))

    def _branching_vertex(self, node: Programme) -> int:
        kept = node.kept
        score = np.minimum(kept, 1 - kept) * ~node.banned
        score = np.where(score > 0.01, score * (self._instance.degrees ** E('DP',1)) * np.minimum(self._instance.weights + 1,10*node.unit), 0)
        return int(np.argmax(score)) if score.any() else -1

    def _tighten(self, node: Programme, bound: int, others: float, is_root: bool) -> Generator[float, None, int]:
        lane = self._lane
        for turn in itertools.count():
            self._catch_up(node)
            for _ in range(3):
                yield node.improve(50 + 4 * turn)
                rows, work = node.separate()
                yield work + 200_000
                if not rows:
                    break
            yield node.improve(60 + 4 * turn)
            estimate, error = node.estimate, node.error()
            if lane.clock >= self._next_rounding and (turn > 1 or not is_root):
                yield from self._round(node)
            node.prune()
            value, exact, doubt = yield from node.price(self._effort)
            bound = max(bound, exact)
            lane.prove(int(min(bound, others, self._upper)))
            if V>1: print('  ',turn,'%.2f %.2f err %.2f doubt %.2f'%(value,estimate,error,doubt),rows,self._upper,'%.2f'%(self._lane.clock/1e9))
            if doubt > 2 * (estimate - value - doubt):
                self._effort = min(3 * self._effort, 2**50)
            slack = (0.02 if is_root else E('SL',0.3)) * node.unit
            is_close = estimate - value < slack and (estimate < self._upper - 1 or turn > 30)
            if bound >= self._upper or is_close or (not is_root and estimate + error < bound):
                return bound

    def _catch_up(self, node: Programme) -> None:
        known = self._lane.known()
        if known is not self._seen:
            self._seen = known
            node.add_solution(known.deleted[self._order])
            self._best = merge(self._instance, self._best, known.deleted[self._order], self._lane.stop)

    def _round(self, node: Programme) -> Steps:
        """Anneal where the programme is undecided, from its rounded solution."""
        lane, instance, began = self._lane, self._instance, self._lane.clock
        kept, start = node.kept, node.rounded()
        focus = (kept > 0.01) & (start | (kept < 0.99))
        focus[instance.graph.indices[np.repeat(focus, instance.degrees)]] = True
        focus &= kept > 0.001
        walk = Walk(instance, start, int(self._random.integers(2**62)), lane.stop)
        quota = int(E('RQ',300) * instance.s * (instance.degrees[focus] + 10).sum())
        if quota:
            for work in walk.cool(E('RT',0.3) * node.unit, 0.1 * node.unit, quota, math.inf, focus):
                yield 1.5 * work + 30_000
        self._best = merge(instance, self._best, walk.best, lane.stop)
        deleted: Mask = np.empty(instance.n, np.bool_)
        deleted[self._order] = self._best
        lane.post(deleted)
        node.add_solution(self._best)
        yield 500_000 + 50.0 * instance.size
        self._next_rounding = lane.clock + 2 * (lane.clock - began)
