"""How fast files are read, beside ``networkx.read_edgelist``, and how memory grows with their size.

Run it as ``python -m benchmarks.reading``. Each measurement is a fresh process, with kernels already compiled.
"""

import argparse
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

BLOCK = 500_000


class Measurement(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def edge_lines(rng: np.random.Generator, count: int, total: int, line: str = "{} {}\n") -> Iterable[str]:
    """Random pairs, with ten lines for each vertex."""
    return map(line.format, *rng.integers(0, total // 10, (2, count)).tolist())


def named_lines(rng: np.random.Generator, count: int, total: int) -> Iterable[str]:
    return edge_lines(rng, count, total, "ENSP{:011},ENSP{:011}\n")


def bed_lines(rng: np.random.Generator, count: int, total: int) -> Iterable[str]:
    starts = rng.integers(0, 10 * total, count)
    columns = rng.integers(1, 23, count), starts, starts + rng.integers(50, 500, count)
    return map("chr{}\t{}\t{}\n".format, *(column.tolist() for column in columns))


def time_lines(rng: np.random.Generator, count: int, total: int) -> Iterable[str]:
    starts = np.datetime64("2026-01-01T00:00:00") + rng.integers(0, 10 * total, count)
    return map(
        "{},{}\n".format, starts.astype(str).tolist(), (starts + rng.integers(60, 600, count)).astype(str).tolist()
    )


#: A title, a file name, its header, and its lines.
KINDS: list[tuple[str, str, str, Callable[..., Iterable[str]]]] = [
    ("edge list", "edges.txt", "", edge_lines),
    ("BED", "records.bed", "", bed_lines),
    ("BED, gzip", "records.bed.gz", "", bed_lines),
    ("CSV, 15-letter names", "names.csv", "source,target\n", named_lines),
    ("CSV, ISO times", "times.csv", "start,end\n", time_lines),
]


def write(path: Path, header: str, lines: Callable[..., Iterable[str]], total: int) -> None:
    rng = np.random.default_rng(0)
    with gzip.open(path, "wt", compresslevel=1) if path.suffix == ".gz" else path.open("w") as file:
        file.write(header)
        for done in range(0, total, BLOCK):
            file.write("".join(lines(rng, min(BLOCK, total - done), total)))


def measure(reader: str, path: Path, warm_up: Path) -> Measurement:
    command = [sys.executable, "-m", "benchmarks.reading", "--child", reader, str(path), str(warm_up)]
    return Measurement(*json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists() and "VmHWM:" in (content := status.read_text()):  # ru_maxrss would inherit the parent's peak.
        return int(content.split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def child(reader: str, path: str, warm_up: str) -> None:
    """Imports and the loading of kernels happen on a small file first, and are not counted."""
    if reader == "networkx":
        from networkx import read_edgelist as read
    else:
        from sclub import read
    read(warm_up)
    before = peak_megabytes()
    wall, cpu = time.perf_counter(), time.process_time()
    _kept_until_measured = read(path)
    print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, peak_megabytes() - before]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="stop at 10^6 lines instead of 10^7")
    parser.add_argument("--child", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        return child(*arguments.child)
    large = 10**6 if arguments.quick else 10**7
    results: dict[tuple[str, int], Measurement] = {}
    with tempfile.TemporaryDirectory() as folder:
        for title, name, header, lines in KINDS:
            path, warm_up = Path(folder, name), Path(folder, "small-" + name)
            write(warm_up, header, lines, 1000)
            for total in (large // 10, large):
                write(path, header, lines, total)
                results[title, total] = measure("sclub", path, warm_up)
            if title == "edge list":
                baseline = measure("networkx", path, warm_up)
            path.unlink()
    report(results, baseline, large)


def report(results: dict[tuple[str, int], Measurement], baseline: Measurement, large: int) -> None:
    print(f"## Reading {large:,} lines\n")
    print("| file | seconds | CPU seconds | times faster than NetworkX | peak MB added |")
    print("| --- | ---: | ---: | ---: | ---: |")
    rows = [("edge list, `networkx.read_edgelist`", baseline), *((title, results[title, large]) for title, *_ in KINDS)]
    for title, (seconds, cpu_seconds, megabytes) in rows:
        print(f"| {title} | {seconds:.2f} | {cpu_seconds:.2f} | {baseline.seconds / seconds:.1f} | {megabytes:,.0f} |")
    print(f"\n## Growth from {large // 10:,} to {large:,} lines\n")
    print("| file | time ratio | memory ratio | bytes per line |\n| --- | ---: | ---: | ---: |")
    for title, *_ in KINDS:
        small, big = results[title, large // 10], results[title, large]
        ratios = f"{big.seconds / small.seconds:.1f} | {big.megabytes / max(small.megabytes, 1):.1f}"
        print(f"| {title} | {ratios} | {big.megabytes * 2**20 / large:.0f} |")


if __name__ == "__main__":
    main()
