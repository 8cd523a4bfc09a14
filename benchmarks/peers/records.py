"""The raw results: one JSON line for each solver on each instance."""

import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple


class Record(NamedTuple):
    name: str
    s: int
    solver: str
    cost: int | None
    bound: int
    seconds: float
    #: False if the answer failed verification.
    feasible: bool
    failure: str | None
    #: The seconds that this solver was given. In a race that may be less than the time limit.
    allowed: float
    time_limit: float
    cores: int
    run: str
    machine: str

    @property
    def proved(self) -> bool:
        return self.feasible and self.cost == self.bound and self.seconds <= self.time_limit

    @property
    def cut(self) -> bool:
        """Whether a race stopped it, so that nothing is known of what it would have proved."""
        return not self.proved and self.allowed < self.time_limit


#: By instance and s, and then by solver.
Results = dict[tuple[str, int], dict[str, Record]]


def append(path: Path, record: Record) -> None:
    with path.open("a") as file:
        file.write(json.dumps({**record._asdict(), "proved": record.proved}) + "\n")


def load(path: Path) -> list[Record]:
    lines = path.read_text().splitlines() if path.exists() else []
    return [Record(*(fields[name] for name in Record._fields)) for fields in map(json.loads, lines)]


def by_instance(records: Iterable[Record]) -> Results:
    """A later record replaces an earlier one of the same solver."""
    results: Results = {}
    for record in records:
        results.setdefault((record.name, record.s), {})[record.solver] = record
    return dict(sorted(results.items()))


def best_baseline(records: Iterable[Record]) -> Record | None:
    """The baseline with the fastest proof."""
    proofs = (record for record in records if record.solver != "sclub" and record.proved)
    return min(proofs, key=lambda record: record.seconds, default=None)


def faults(records: Collection[Record]) -> list[str]:
    """What cannot be true among the records of one instance."""
    found = [f"{r.name}, s = {r.s}: the answer of {r.solver} is not feasible" for r in records if not r.feasible]
    return found + [
        f"{low.name}, s = {low.s}: {low.solver} has the bound {low.bound}, but {high.solver} the cost {high.cost}"
        for low in records
        for high in records
        if high.feasible and high.cost is not None and low.bound > high.cost
    ]
