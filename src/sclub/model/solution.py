"""The answer that ``solve`` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from sclub.model.arrays import Int32
from sclub.model.labels import Labels, pick

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """A verified deletion set, with a lower bound on the cost of any other."""

    s: int
    status: str
    cost: int | float | None
    lower_bound: int | float | None
    vertices: int
    edges: int
    methods: Mapping[str, int]
    seconds: float
    at_most: int | float | None = None
    answer: bool | None = None
    #: "time_limit", "interrupt" or "at_most" if that ended the search before the bounds met.
    stopped_by: str | None = None
    #: How the weights were rounded, if they were.
    rounding: str | None = None
    _labels: Labels = field(repr=False)
    #: Each vertex's cluster, numbered in order of first vertex, or -1 if deleted. None when there is no solution.
    _cluster_of: Int32 | None = field(repr=False)
    #: The Graph or Intervals that was solved.
    _data: Any = field(default=None, repr=False)
    #: Weights, in vertex order, and the protected vertices' mask.
    _weights: Any = field(default=None, repr=False)
    _protected: Any = field(default=None, repr=False)
    #: A JSON-ready proof of optimality, if one was asked for.
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)

    @cached_property
    def deleted(self) -> list[Any]:
        return [] if self._cluster_of is None else pick(self._labels, np.flatnonzero(self._cluster_of < 0))
