"""The problem as the general solvers see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sclub.model.arrays import Int32, Int64, Mask
from sclub.model.csr import Csr, induced


class Instance(NamedTuple):
    graph: Csr
    weights: Int64
    s: int

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def size(self) -> int:
        """The steps in one pass over the graph."""
        return self.n + len(self.graph.indices)

    @property
    def degrees(self) -> Int64:
        return np.diff(self.graph.indptr)

    def cost(self, deleted: Mask) -> int:
        return int(self.weights[deleted].sum())

    def on(self, vertices: NDArray[np.integer]) -> "Instance":
        """The instance induced by some vertices."""
        return Instance(induced(self.graph, vertices), self.weights[vertices], self.s)


class Pieces(NamedTuple):
    """Groups of vertices: the i-th is ``members[starts[i]:starts[i + 1]]``, in increasing order."""

    members: Int32
    starts: Int64

    @classmethod
    def of(cls, label: NDArray[np.integer], chosen: Mask | None = None) -> "Pieces":
        """Group the vertices by label, for all labels or the chosen ones."""
        vertices = np.arange(len(label)) if chosen is None else np.flatnonzero(chosen[label])
        sizes = np.bincount(label)
        members = vertices[np.argsort(label[vertices], kind="stable")].astype(np.int32)
        return cls(members, np.append(0, np.cumsum(sizes if chosen is None else sizes[chosen])))

    @property
    def total(self) -> int:
        return len(self.starts) - 1

    def piece(self, i: int) -> Int32:
        return self.members[self.starts[i] : self.starts[i + 1]]
