"""What a reduction rule returns."""

from collections.abc import Callable
from typing import NamedTuple

from sclub.model.arrays import Int32, Mask
from sclub.solvers.general.instance import Instance


class Reduced(NamedTuple):
    """A smaller instance whose optimum, plus ``offset``, is the original's."""

    instance: Instance
    offset: int
    #: For each new vertex, an old one in the same component.
    origin: Int32
    #: From a solution of the smaller instance to one of the original that costs at most ``offset`` more.
    lift: Callable[[Mask], Mask]
    #: From a solution of the original to some solution of the smaller instance, as a start for local search.
    project: Callable[[Mask], Mask]
