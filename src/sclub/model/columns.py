"""The usual names of columns, for tables in files and for data frames."""

import re
import unicodedata
from collections.abc import Sequence

Pair = tuple[int, int]

_ROLES = [("source", "target"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("from", "to")]
_ROLES += [("source", "destination"), ("origin", "destination"), ("origin", "dest")]
_EDGES = [
    (first.format(a), first.format(b))
    for first in ("{}", "{}id", "{}node", "{}nodeid", "{}name", "{}vertex", "node{}", "id{}")
    for a, b in _ROLES
]
_EDGES += [("startid", "endid"), ("startnode", "endnode"), ("qseqid", "sseqid"), ("qaccver", "saccver")]
_EDGES += [("query", "subject"), ("query", "target"), ("sender", "receiver"), ("sender", "recipient")]
_INTERVALS = [
    (pattern.format(a), pattern.format(b))
    for pattern in "{} chrom{} tx{} {}time {}date {}datetime {}timestamp {}pos {}position time{} date{} {}at".split()  # noqa: SIM905
    for a, b in [("start", "end"), ("start", "stop"), ("start", "finish"), ("begin", "end"), ("started", "ended")]
]
_CHROMOSOMES = ["chrom", "chromosome", "chr", "seqnames", "seqname", "seqid", "contig", "chromosomename", "chrname"]
_SIDES = [("1", "2"), ("a", "b"), ("l", "r"), ("left", "right"), ("x", "y"), ("i", "j"), ("u", "v")]


def key(name: object) -> str:
    """A column's name without case, spaces or punctuation, so that ``Start Date`` matches ``start_date``."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def edge_columns(names: Sequence[object]) -> Pair | None:
    """The positions of columns such as source and target."""
    return _first_pair(names, _EDGES)


def interval_columns(names: Sequence[object]) -> Pair | None:
    """The positions of columns such as start and end. A unit in brackets after a name is ignored."""
    return _first_pair([re.sub(r"(?<=\w)\s?[(\[][^()\[\]]{1,20}[)\]]$", "", str(name)) for name in names], _INTERVALS)


def twin_columns(names: Sequence[object]) -> list[Pair]:
    """Pairs of columns that differ only in naming a side, such as ``gene1, gene2``, ``id_l, id_r`` or ``u, v``."""
    position = {key(name): index for index, name in reversed(list(enumerate(names)))}
    return sorted(
        (index, position[twin])
        for name, index in position.items()
        for one, other in _SIDES
        for twin, matches in [
            (name.removesuffix(one) + other, name.endswith(one)),
            (other + name.removeprefix(one), name.startswith(one) and len(one) > 1),
        ]
        if matches and (len(name) > len(one) + 1 or name in ("u", "i")) and twin in position
    )


def chromosome_column(names: Sequence[object]) -> int | None:
    keys = list(map(key, names))
    return next((keys.index(name) for name in _CHROMOSOMES if name in keys), None)


def _first_pair(names: Sequence[object], pairs: list[tuple[str, str]]) -> Pair | None:
    position = {key(name): index for index, name in reversed(list(enumerate(names)))}
    return next(((position[a], position[b]) for a, b in pairs if a in position and b in position), None)
