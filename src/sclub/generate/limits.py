"""Refusing bad arguments, and outputs too large to hold."""

from numbers import Integral, Real
from typing import Any

from sclub.errors import InputError

VERTEX_LIMIT = 10_000_000
EDGE_LIMIT = 50_000_000


def whole(name: str, value: Any, least: int, most: int | None = VERTEX_LIMIT) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if most is not None and int(value) > most:
        raise InputError(f"{name} is {int(value):,}, past the limit of {most:,}")
    return int(value)


def share(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)


def check_size(vertices: int, edges: float) -> None:
    for count, limit, what in ((vertices, VERTEX_LIMIT, "vertices"), (int(edges), EDGE_LIMIT, "edges")):
        if count > limit:
            raise InputError(f"the graph would have about {count:,} {what}, past the limit of {limit:,}")
