"""Writing a generated graph or set of intervals so that it reads back the same."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from sclub.errors import InputError
from sclub.files import FileName, extension, write_whole
from sclub.model.csr import edge_list
from sclub.model.graph import Graph
from sclub.model.intervals import Intervals
from sclub.model.labels import Labels, pick
from sclub.outputs.graphml import graphml
from sclub.outputs.lines import formatted


def check_extension(path: FileName, is_intervals: bool) -> None:
    allowed = _INTERVALS if is_intervals else _GRAPHS
    if extension(path) not in allowed:
        kind = "intervals" if is_intervals else "a graph"
        raise InputError(f"cannot write {path}: for {kind} the extension must be one of {', '.join(allowed)}")


def write_instance(data: Graph | Intervals, path: FileName) -> None:
    """Numbered vertices count from 1 in every format. Names must be plain words, as the generators' are."""
    check_extension(path, isinstance(data, Intervals))
    if isinstance(data, Intervals):
        write_whole(path, _INTERVALS[extension(path)](data))
    else:
        write_whole(path, _GRAPHS[extension(path)](data))


def _names(graph: Graph) -> Labels:
    return range(1, len(graph) + 1) if isinstance(graph.labels, range) else graph.labels


def _edges(header: str, pair: str, alone: str, graph: Graph) -> Iterator[bytes]:
    names, (tails, heads) = _names(graph), edge_list(graph._csr)
    yield header.encode()
    for first in range(0, len(tails), 1 << 20):
        yield from formatted(pair, *(pick(names, ends[first : first + (1 << 20)]) for ends in (tails, heads)))
    yield from formatted(alone, pick(names, np.flatnonzero(np.diff(graph._csr.indptr) == 0)))


def _numbered(problem: str, pair: str, graph: Graph) -> Iterator[bytes]:
    tails, heads = edge_list(graph._csr)
    yield f"p {problem} {len(graph)} {len(tails)}\n".encode()
    yield from formatted(pair, tails + 1, heads + 1)


def _records(header: str, line: str, intervals: Intervals) -> Iterator[bytes]:
    yield header.encode()
    yield from formatted(line, intervals.starts, intervals.ends)


_PLAIN = partial(_edges, "", "{} {}\n", "{}\n")
_GRAPHS: dict[str, Callable[[Graph], Iterator[bytes]]] = {
    ".txt": _PLAIN,
    ".edges": _PLAIN,
    ".csv": partial(_edges, "source,target\n", "{},{}\n", "{},\n"),
    ".tsv": partial(_edges, "source\ttarget\n", "{}\t{}\n", "{}\t\n"),
    ".gr": partial(_numbered, "cep", "{} {}\n"),
    ".col": partial(_numbered, "edge", "e {} {}\n"),
    ".graphml": lambda graph: graphml(Graph._from_csr(graph._csr, _names(graph)), {}),
}
_INTERVALS: dict[str, Callable[[Intervals], Iterator[bytes]]] = {
    ".bed": partial(_records, "", "chr1\t{}\t{}\n"),
    ".csv": partial(_records, "start,end\n", "{},{}\n"),
    ".tsv": partial(_records, "start\tend\n", "{}\t{}\n"),
}
