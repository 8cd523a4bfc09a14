"""Running the solvers in turn on each instance, with several instances at once on separate cores."""

import os
import platform
import queue
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import sclub
from benchmarks.baselines import ENGINES
from benchmarks.peers.instances import Instance
from benchmarks.peers.records import Record, Results, best_baseline
from benchmarks.worker import Worker

#: A baseline that ran for longer may hold on to much memory, so it gets a new process.
_LONG_RUN = 3.0

#: In a race a baseline gets a little more than the time to beat, as engines stop a little before their limit.
_MARGIN = 1.1


class Settings(NamedTuple):
    solvers: list[str]
    time_limit: float
    cores: int
    parallel: int
    gigabytes: float
    race: bool


def run(instances: list[Instance], settings: Settings, done: Results) -> Iterator[Record]:
    """Records as they come, for whatever is not done yet."""
    waiting: queue.SimpleQueue[Instance | None] = queue.SimpleQueue()
    finished: queue.SimpleQueue[Record | Exception | None] = queue.SimpleQueue()
    for item in [*instances, *[None] * settings.parallel]:
        waiting.put(item)
    origin = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S UTC"), _machine(settings.solvers)

    def lane(cores: list[int]) -> None:
        try:
            os.sched_setaffinity(0, cores)  # This pins the thread, its children, and its checking of their answers.
            with ExitStack() as stack:
                workers = {
                    solver: stack.enter_context(Worker(solver, settings.cores, settings.gigabytes))
                    for solver in settings.solvers
                }
                for instance in iter(waiting.get, None):
                    for record in _compare(instance, workers, settings, done, origin):
                        finished.put(record)
            finished.put(None)
        except Exception as error:
            finished.put(error)

    available = sorted(os.sched_getaffinity(0))
    for first in range(0, settings.parallel * settings.cores, settings.cores):
        threading.Thread(target=lane, args=(available[first : first + settings.cores],), daemon=True).start()
    for _ in range(settings.parallel):
        for result in iter(finished.get, None):
            if isinstance(result, Exception):
                raise result
            yield result


def _compare(
    instance: Instance, workers: dict[str, Worker], settings: Settings, done: Results, origin: tuple[str, str]
) -> Iterator[Record]:
    name, s, n, edges = instance
    graph, records = sclub.Graph(edges, vertices=range(n)), dict(done.get((name, s), {}))
    for solver, worker in workers.items():
        if solver in records:
            continue
        leader = best_baseline(records.values()) if settings.race and solver != "sclub" else None
        allowed = min(_MARGIN * leader.seconds, settings.time_limit) if leader else settings.time_limit
        bound, deleted, seconds, failure = worker.solve(n, edges, s, allowed)
        if solver != "sclub" and seconds > _LONG_RUN:
            worker.close()
        cost, feasible = (None, True) if deleted is None else (len(deleted), bool(sclub.verify(graph, deleted, s)))
        limits = allowed, settings.time_limit, settings.cores
        records[solver] = Record(name, s, solver, cost, bound, seconds, feasible, failure, *limits, *origin)
        yield records[solver]


def _machine(solvers: list[str]) -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    processor = next((line.split(":")[1].strip() for line in lines if "model name" in line), platform.machine())
    packages = [{**ENGINES, "rc2": "python-sat"}.get(solver, solver) for solver in solvers]
    return ", ".join([processor, f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in packages)])
