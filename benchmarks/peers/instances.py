"""The instances to run: files in a folder, or a seeded set."""

import csv
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import sclub
from benchmarks.worker import Edges
from sclub import generate


class Instance(NamedTuple):
    """An unweighted graph on 0..n-1."""

    name: str
    s: int
    n: int
    edges: Edges


def select(folder: Path | None, listing: Path | None, values: list[int], only: list[str]) -> list[Instance]:
    """Those with one of the values of s, and with one of the texts in their name."""
    makers = _generated() if folder is None else {path.name: partial(sclub.read, path) for path in _files(folder)}
    wanted = dict.fromkeys(makers, values) if listing is None else _listed(listing, values)
    if missing := wanted.keys() - makers.keys():
        raise sclub.InputError(f"{listing} names files that are not in the folder: {', '.join(sorted(missing))}")
    return [
        instance
        for name, chosen in wanted.items()
        if any(text in name for text in only)
        for instance in _instances(name, makers[name], chosen)
    ]


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))


def _listed(listing: Path, values: list[int]) -> dict[str, list[int]]:
    wanted: dict[str, list[int]] = {}
    with listing.open(newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        if not {"file", "s"} <= set(rows.fieldnames or ()):
            raise sclub.InputError(f"{listing} needs the tab-separated columns 'file' and 's'")
        for row in rows:
            if int(row["s"]) in values:
                wanted.setdefault(row["file"], []).append(int(row["s"]))
    return wanted


def _instances(name: str, make: Callable[[], object], values: list[int]) -> Iterator[Instance]:
    try:
        graph = make()
        if not isinstance(graph, sclub.Graph):
            raise sclub.InputError("it holds intervals, not a graph")
    except sclub.InputError as error:
        print(f"Skipping {name}: {error}", file=sys.stderr)
        return
    position = {label: v for v, label in enumerate(graph.labels)}
    edges = [(position[u], position[v]) for u, v in graph.edges()]
    for s in values:
        yield Instance(name, s, len(graph), edges)


def _generated() -> dict[str, Callable[[], object]]:
    def converted(model: Callable[..., nx.Graph], *arguments: float) -> sclub.Graph:
        graph = model(*arguments, seed=0)
        return sclub.Graph(graph.edges, vertices=graph)

    makers: dict[str, Callable[[], object]] = {}
    for n in (80, 200):
        makers[f"uniform-{n}"] = partial(converted, nx.gnm_random_graph, n, 3 * n // 2)
        makers[f"heavy-tailed-{n}"] = partial(converted, nx.powerlaw_cluster_graph, n, 2, 0.5)
        makers[f"small-world-{n}"] = partial(converted, nx.watts_strogatz_graph, n, 4, 0.1)
        makers[f"geometric-{n}"] = partial(converted, nx.random_geometric_graph, n, (2.5 / n) ** 0.5)
        makers[f"planted-{5 * n}"] = partial(generate.planted, 5 * n, noise=0.2)
    return makers
