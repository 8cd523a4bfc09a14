"""Rules that shrink an instance without changing its optimum. Each is proved safe in its docstring."""

from collections.abc import Callable, Sequence

import numpy as np

from sclub.model.arrays import Mask
from sclub.model.stop import Stop
from sclub.solvers.general.instance import Instance
from sclub.solvers.general.reduce.rule import Reduced
from sclub.solvers.general.reduce.settled import delete_weightless, drop_clubs
from sclub.solvers.general.reduce.trees import fold_pendant_trees
from sclub.solvers.general.reduce.twins import merge_false_twins, merge_true_twins

Rule = Callable[[Instance], Reduced | None]

RULES: Sequence[Rule] = (merge_true_twins, merge_false_twins, drop_clubs, fold_pendant_trees, delete_weightless)

#: Rounds go on while each removes at least this share of the vertices, which bounds the total work.
_WORTHWHILE = 0.002
_MOST_ROUNDS = 30


def reduce(instance: Instance, stop: Stop) -> Reduced:
    """Apply the rules in rounds, and compose what they did."""
    steps: list[Reduced] = []
    origin = np.arange(instance.n, dtype=np.int32)
    for _ in range(_MOST_ROUNDS):
        before = instance.n
        for rule in RULES:
            if instance.n and not stop and (reduced := rule(instance)):
                instance, origin = reduced.instance, origin[reduced.origin]
                steps.append(reduced._replace(instance=None))  # type: ignore[arg-type]
        if before - instance.n <= _WORTHWHILE * before:
            break

    def lift(deleted: Mask) -> Mask:
        for reduced in reversed(steps):
            deleted = reduced.lift(deleted)
        return deleted

    def project(deleted: Mask) -> Mask:
        for reduced in steps:
            deleted = reduced.project(deleted)
        return deleted

    return Reduced(instance, sum(reduced.offset for reduced in steps), origin, lift, project)
