"""Moving between the caller's labels and vertex positions."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sclub.errors import InputError
from sclub.model.arrays import Mask

Labels = Sequence[Hashable]


def pick(labels: Labels, positions: NDArray[np.integer]) -> list[Any]:
    """The labels at these positions."""
    if isinstance(labels, range):
        return (labels.start + labels.step * positions.astype(np.int64)).tolist()
    return list(map(labels.__getitem__, positions.tolist()))


def locate(labels: Labels, wanted: Iterable[Hashable], what: str) -> NDArray[np.intp]:
    """The positions of some labels. ``what`` names the argument in the error for an unknown one."""
    if isinstance(wanted, str | bytes) or not isinstance(wanted, Iterable):
        raise InputError(f"{what} must be a collection of vertex labels, not {wanted!r}")
    names = list(wanted)
    if not names:
        return np.empty(0, np.intp)
    if set(map(type, names)) <= {bool, np.bool_} and not set(map(type, labels)) & {bool, np.bool_}:
        raise InputError(f"{what} must list vertex labels, not true and false for each vertex")
    position = dict(zip(labels, range(len(labels)), strict=True))
    try:
        return np.fromiter(map(position.__getitem__, names), np.intp, len(names))
    except KeyError as error:
        raise InputError(f"{what} names {error.args[0]!r}, which is not a vertex") from None
    except TypeError as error:
        raise InputError(f"{what} holds something that cannot be a vertex label ({error})") from None


def mask_of(labels: Labels, wanted: Iterable[Hashable], what: str) -> Mask:
    """True at the positions of some labels."""
    mask = np.zeros(len(labels), np.bool_)
    mask[locate(labels, wanted, what)] = True
    return mask
