"""Which methods race on a component."""

from collections.abc import Callable
from functools import partial

from sclub.solvers.general.instance import Instance
from sclub.solvers.general.race import Lane, Steps
from sclub.solvers.general.search.rounds import search

Method = Callable[[Lane], Steps]


def lanes_for(instance: Instance, prove: bool) -> list[Method]:
    return [partial(search, patient=False)]


def spare_lanes(instance: Instance, prove: bool, jobs: int) -> list[Method]:
    return []
