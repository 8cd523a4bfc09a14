"""What a user would write without sclub: plain unweighted models, for any s, with no reductions.

Each engine's module has ``solve(around, s, cores, seconds, report)``. Import only one in a process, as ``highspy``
and ``ortools`` bring copies of HiGHS that clash.
"""

from collections.abc import Callable

#: The neighbours of each of the vertices 0..n-1.
Around = list[set[int]]

#: Takes a lower bound and the best deletion set so far, if there is one. The last call is the answer.
Report = Callable[[int, list[int] | None], None]

#: The package that each baseline needs. The strongest comes first, which keeps a race short.
ENGINES = {"rc2": "pysat", "cpsat": "ortools", "highs": "highspy"}


def neighbours(n: int, edges: list[tuple[int, int]]) -> Around:
    around: Around = [set() for _ in range(n)]
    for u, v in edges:
        around[u].add(v)
        around[v].add(u)
    return around


def ball(around: Around, centre: int, radius: int) -> dict[int, int]:
    """The distance to each vertex within the radius."""
    distance, layer = {centre: 0}, {centre}
    for steps in range(1, min(radius, len(around)) + 1):
        layer = set().union(*(around[v] for v in layer)).difference(distance)
        distance.update(dict.fromkeys(layer, steps))
    return distance
