"""The timer and the Markdown tables that the benchmarks share."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence

Rows = Iterable[Sequence[object]]


def timed(*actions: Callable[[], object], budget: float = 10) -> list[float]:
    """Each action's least time over two to seven rounds. They take turns, so that other load falls on all alike.

    After the second round, none starts once ``budget`` seconds are spent.
    """
    rounds: list[list[float]] = []
    while len(rounds) < 2 or (len(rounds) < 7 and sum(map(sum, rounds)) < budget):
        rounds.append([])
        for action in actions:
            began = time.perf_counter()
            action()
            rounds[-1].append(time.perf_counter() - began)
    return [min(times) for times in zip(*rounds, strict=True)]


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 100 else f"{value:,.0f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def table(title: str, header: Sequence[str], rows: Rows) -> Iterator[str]:
    yield f"## {title}\n\n| {' | '.join(header)} |\n|{' --- |' * len(header)}"
    for row in rows:
        yield f"| {' | '.join(map(cell, row))} |"
    yield ""


def show(title: str, header: Sequence[str], rows: Rows) -> None:
    """Print each row as soon as it is measured."""
    for line in table(title, header, rows):
        print(line, flush=True)
