"""The best solution that can be made of the clusters of two others."""

import numpy as np

from sclub.model.arrays import Mask
from sclub.model.csr import components
from sclub.solvers.general.instance import Instance


def merge(instance: Instance, first: Mask, second: Mask) -> Mask:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow, breadth_first_order

    (a, ka), (b, kb) = components(instance.graph, ~first), components(instance.graph, ~second)
    n = instance.n
    tails = np.append(np.repeat(np.arange(n), instance.degrees), np.arange(n))
    heads = np.append(instance.graph.indices, np.arange(n))
    x, y = a[tails], b[heads]
    ok = (x >= 0) & (y >= 0)
    key = np.unique(x[ok].astype(np.int64) * kb + y[ok])
    x, y = key // kb, key % kb
    wa = np.bincount(a[~first], instance.weights[~first], ka)
    wb = np.bincount(b[~second], instance.weights[~second], kb)
    S, T = ka + kb, ka + kb + 1
    m = csr_array(
        (
            np.r_[wa, wb, np.full(len(x), 2**30)].astype(np.int32),
            (
                np.r_[np.full(ka, S), ka + np.arange(kb), x].astype(np.int32),
                np.r_[np.arange(ka), np.full(kb, T), ka + y].astype(np.int32),
            ),
        ),
        shape=(T + 1, T + 1),
    )
    r = m - maximum_flow(m, S, T).flow
    r.eliminate_zeros()
    side = np.zeros(T + 1, bool)
    side[breadth_first_order(r, S, return_predecessors=False)] = True
    return ~((~first & side[a]) | (~second & ~side[ka + b]))
