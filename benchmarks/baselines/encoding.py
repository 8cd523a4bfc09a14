"""The whole problem as clauses. Variable v + 1 says that vertex v is deleted."""

from benchmarks.baselines import Around, ball


def induced_paths(around: Around) -> list[list[int]]:
    """The clauses for s = 1: each induced path of three vertices loses one."""
    return [[u + 1, v + 1, w + 1] for v, near in enumerate(around) for u in near for w in near - around[u] if u < w]


def encode(around: Around, s: int) -> tuple[int, list[list[int]]]:
    """The number of variables, and the hard clauses.

    For two vertices that are 2 to k apart, ``joined(k, u, v)`` implies a kept path of at most k edges between them.
    At k = s it stands for "in the same cluster", and spreads along kept edges. Where it would spread to a pair more
    than s apart, the clause has no such variable to offer, and so forbids the step.
    """
    n = len(around)
    if s == 1:
        return n, induced_paths(around)
    distance = [ball(around, v, s) for v in range(n)]
    clauses: list[list[int]] = []
    variables: dict[tuple[int, int, int], int] = {}
    undefined: list[tuple[int, int, int]] = []

    def joined(k: int, u: int, v: int) -> int:
        key = (k, u, v) if u < v else (k, v, u)
        if key not in variables:
            variables[key] = n + len(variables) + 1
            undefined.append(key)
        return variables[key]

    for u, near in enumerate(around):
        same = {v: joined(s, u, v) for v, steps in distance[u].items() if steps > 1}
        for v in near:
            for w in around[v] - near:
                if u < w:
                    clauses.append([u + 1, v + 1, w + 1, same[w]])
        for v, together in same.items():
            for w in around[v] - near:
                clauses.append([-together, w + 1, same[w]] if w in same else [-together, w + 1])

    while undefined:
        k, u, v = key = undefined.pop()
        if len(around[u]) < len(around[v]):
            u, v = v, u
        last_steps = [-w - 1 for w in around[u] & around[v]]
        if k > 2:
            last_steps += [joined(k - 1, u, w) for w in around[v] if 1 < distance[u].get(w, k) < k]
        clauses.append([-variables[key], *last_steps])
        if k < s:
            clauses += [-variables[key], -u - 1], [-variables[key], -v - 1]
    return n + len(variables), clauses
