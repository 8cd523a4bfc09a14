"""Exact methods for interval graphs, for any s. None of them lists the edges."""

from sclub.solvers.interval.dispatch import sweep, table
from sclub.solvers.interval.ranges import Ranges, clique_ranges

__all__ = ["Ranges", "clique_ranges", "sweep", "table"]
