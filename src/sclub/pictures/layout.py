"""Placing a small network cluster by cluster: each cluster in a disc, and deleted vertices between the discs.

Positions are complex numbers. The unit is the distance between neighbouring vertices in a disc.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

Points = NDArray[np.complex128]

_RING = 9
_GAP = 0.45
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


class Layout(NamedTuple):
    vertices: Points
    #: For each part, which is a cluster or one deleted vertex.
    centres: Points
    radii: np.ndarray


def lay_out(tails: np.ndarray, heads: np.ndarray, part: np.ndarray, aspect: float = 1.3) -> Layout:
    """``part`` numbers the parts from 0, with none left out."""
    graph = _matrix(len(part), tails, heads)
    members = [np.flatnonzero(part == number) for number in range(part.max(initial=-1) + 1)]
    slots = [_slots(len(inside)) for inside in members]
    radii = np.array([np.abs(places).max() + (0.5 if len(places) > 1 else 0.35) for places in slots])
    across = part[tails] != part[heads]
    centres = _place_discs(_matrix(len(members), part[tails[across]], part[heads[across]]), radii, aspect)

    # Each vertex is drawn towards its neighbours outside the disc.
    pull = np.zeros(len(part), complex)
    direction = centres[part[heads[across]]] - centres[part[tails[across]]]
    np.add.at(pull, tails[across], direction / np.abs(direction))
    np.add.at(pull, heads[across], -direction / np.abs(direction))
    positions = centres[part]
    for inside, places in zip(members, slots, strict=True):
        if len(inside) > 1:
            positions[inside] += _seat(graph[inside][:, inside], places, pull[inside])
    return Layout(positions, centres, radii)


def _matrix(n: int, tails: np.ndarray, heads: np.ndarray) -> csr_array:
    ends = np.append(tails, heads).astype(np.int32), np.append(heads, tails).astype(np.int32)
    return csr_array((np.ones(len(ends[0])), ends), shape=(n, n))


def _slots(size: int) -> Points:
    """A ring for a few vertices, and a sunflower for more."""
    turn = np.arange(size)
    if size <= _RING:
        return np.exp(2j * np.pi * turn / size) * (0.5 / np.sin(np.pi / size) if size > 1 else 0)
    return 0.68 * np.sqrt(turn + 0.5) * np.exp(1j * _GOLDEN_ANGLE * turn)


def _seat(graph: csr_array, slots: Points, pull: Points) -> Points:
    """Give each vertex of a cluster a slot: near its neighbours, and facing the way it is pulled."""
    size = len(slots)
    pull = pull / np.maximum(np.abs(pull), 1)
    if graph.nnz == size * (size - 1):
        wanted = pull * np.abs(slots).max()
    else:
        shape = _embed(np.minimum(shortest_path(graph, unweighted=True), size))
        shape = max((shape, shape.conj()), key=lambda option: abs(np.vdot(option, pull)))
        shape = shape * np.exp(1j * np.angle(np.vdot(shape, pull)))
        wanted = shape / np.abs(shape).max() * np.abs(slots).max()
    turns = np.exp(2j * np.pi * np.arange(6) / 6 / size) if size <= _RING else [1]
    seatings = ((slots * turn)[linear_sum_assignment(np.abs(wanted[:, None] - slots * turn) ** 2)[1]] for turn in turns)
    return min(seatings, key=lambda seats: round((np.abs(seats - wanted) ** 2).sum(), 6))


def _embed(distance: np.ndarray) -> Points:
    """Classical scaling, then stress majorisation."""
    n = len(distance)
    squares = distance**2
    centred = squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()
    rng = np.random.default_rng(0)
    basis = rng.normal(size=(n, 2))
    for _ in range(30):
        basis = np.linalg.qr(centred @ basis)[0]
    basis *= np.sqrt(np.abs(np.diag(basis.T @ centred @ basis)) / 2)
    points: Points = (basis + rng.normal(0, 0.05, (n, 2))) @ np.array([1, 1j])
    weight = 1 / np.where(distance > 0, squares, np.inf)
    stiffness, target = weight.sum(1), weight * distance
    for _ in range(_rounds(n)):
        push = target / np.maximum(np.abs(points[:, None] - points), 1e-9)
        best = (_times(weight - push, points) + push.sum(1) * points) / stiffness
        points = 0.2 * points + 0.8 * best
    return points - points.mean()


def _times(matrix: np.ndarray, points: Points) -> Points:
    return matrix @ points.real + 1j * (matrix @ points.imag)


def _rounds(n: int) -> int:
    return int(np.clip(3e7 / n**2, 25, 150))


def _place_discs(links: csr_array, radii: np.ndarray, aspect: float) -> Points:
    count, component = connected_components(links)
    centres = np.zeros(len(radii), complex)
    boxes = np.zeros(count, complex)
    for number in range(count):
        inside = np.flatnonzero(component == number)
        radius = radii[inside]
        points = _spread(links[inside][:, inside], radius) if len(inside) > 1 else np.zeros(1, complex)
        corner = complex((points.real - radius).min(), (points.imag - radius).min())
        centres[inside] = points - corner
        boxes[number] = complex((points.real + radius).max(), (points.imag + radius).max()) - corner
    return centres + _shelve(boxes + (0.6 + 0.6j), aspect)[component]


def _spread(links: csr_array, radii: np.ndarray) -> Points:
    """Discs that are near those they are linked to, overlap nowhere, and lie more wide than high."""
    rows, columns = links.nonzero()
    degree = np.bincount(rows)
    lengths = radii[rows] + radii[columns] + 0.5 + 0.3 * np.sqrt(np.minimum(degree[rows], degree[columns]))
    points = _embed(shortest_path(csr_array((lengths, (rows, columns)), shape=links.shape)))
    needed = radii[:, None] + radii + _GAP
    np.fill_diagonal(needed, 0)
    for _ in range(2 * _rounds(len(radii))):
        offset = points[:, None] - points
        apart = np.maximum(np.abs(offset), 1e-9)
        overlap = np.maximum(needed - apart, 0)
        if overlap.max() < _GAP / 4:
            break
        points = (points + (offset * (overlap / apart * radii / (radii[:, None] + radii))).sum(1) * 0.7) * 1.002
    return points * np.exp(-0.5j * np.angle(((points - points.mean()) ** 2).sum()))


def _shelve(boxes: Points, aspect: float) -> Points:
    """The lower left corner of each box, tallest first, in rows from the top."""
    width = max(boxes.real.max(initial=0), np.sqrt((boxes.real * boxes.imag).sum() * aspect))
    corners = np.zeros(len(boxes), complex)
    x = top = height = 0.0
    for box in np.argsort(-boxes.imag.round(3), kind="stable"):
        if x and x + boxes[box].real > width:
            x, top, height = 0.0, top - height, 0.0
        height = max(height, boxes[box].imag)
        corners[box] = complex(x, top - (height + boxes[box].imag) / 2)
        x += boxes[box].real
    return corners
