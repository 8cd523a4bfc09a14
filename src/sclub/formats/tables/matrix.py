"""A table that is an adjacency matrix, with names along the top, the left, both or neither."""

from typing import NamedTuple

import numpy as np

from sclub.formats import graphs
from sclub.formats.faults import Faults
from sclub.formats.tables.header import TITLE_ROWS
from sclub.formats.tables.sample import Sample
from sclub.formats.text import numbers
from sclub.formats.text.document import Text, count, shown
from sclub.formats.text.names import tidy
from sclub.formats.text.rows import Rows, split
from sclub.model.columns import edge_columns, interval_columns
from sclub.model.graph import Graph

_BINARY = {"0", "1", "0.0", "1.0", ""}


class Frame(NamedTuple):
    """``top`` is the names of the columns, if any, and ``left`` whether each of the ``rows`` starts with its name."""

    rows: Rows
    top: list[str] | None
    left: bool


def read_matrix(text: Text, sample: Sample, start: int) -> Graph | None:
    """The graph, or None if the table is not a matrix and was not said to be one."""
    asked = text.options.read_as == "matrix"
    titles = next((index for index, row in enumerate(sample.rows[:TITLE_ROWS]) if len(row) > 1), 0)
    if titles and sample.widths[titles] > len(sample.rows) - titles + 2 and len(sample.rows) < 4:
        titles = 0
    start, sample = sample.stops[titles - 1] + 1 if titles else start, sample.after(titles)
    if not sample.rows or not (asked or _could_be(text, sample, start)):
        return None
    rows = split(text, sample.dialect, start=start)
    frame = _frame(text, rows, sample, asked)
    if frame is None:
        if asked or (
            len(sample.rows[-1]) > 3
            and all(_BINARY.issuperset(row[1:]) for row in sample.rows[1:])
            and len(rows) > 2
            and _BINARY.issuperset(sample.rows[-1])
        ):
            shape = f"{count(len(rows), 'row')} of {count(int(rows.widths.max()), 'cell')}"
            raise text.error(f"an adjacency matrix is square, with the same names on both sides, but this has {shape}")
        return None
    if titles:
        text.note(f"skipped {count(titles, 'row')} above the table")
    return _graph(text, frame)


def _could_be(text: Text, sample: Sample, start: int) -> bool:
    """Numbers everywhere but along the sides, in rows about as long as the file."""
    first, width = sample.rows[0], max(sample.widths)
    if text.options.columns or text.options.read_as or edge_columns(first) or interval_columns(first):
        return False
    cells = [cell for row in sample.rows[1:] for cell in row[1:50] if cell]
    if not cells or sum(map(_is_entry, cells)) < 0.7 * len(cells):
        return False
    return width >= 3 and len(sample.rows) <= 4 * width and text.data.count(b"\n", start) <= 4 * width + 100


def _is_entry(cell: str) -> bool:
    return numbers.is_number(cell) or cell.lower() in ("true", "false")


def _frame(text: Text, rows: Rows, sample: Sample, asked: bool) -> Frame | None:
    first, n = sample.rows[0], len(rows)
    below = rows.only(np.arange(n) > 0)
    sides = list(map(tidy, below.cells[np.cumsum(below.widths) - below.widths].strings()))
    header = text.options.header
    for top in (first[1:], first) if header is not False else ():
        same = len(top) == n - 1 == len(set(sides)) and set(map(tidy, top)) == set(sides)
        # Numbers along both sides of a square could be its own first row and column.
        if same and (top is first or not numbers.is_number(first[0]) or header) and below.filled.max() <= n:
            if top is not first or below.widths.min() == n:
                return Frame(below, top, True)
    width = int(rows.filled.max())
    body = [cell for row in sample.rows[1:] for cell in row if cell]
    counting = first in ([str(number + base) for number in range(len(first))] for base in (0, 1))
    if header is not False and width == n - 1 == len(set(first)) == len(first) and _mostly_entries(body):
        if asked or ((counting or not any(map(_is_entry, first))) and _is_plausible(sample.rows[1:])):
            return Frame(below, first, False)
    if header:
        return None
    if width == n and _mostly_entries(first + body) and (asked or _is_plausible(sample.rows)):
        return Frame(rows, None, False)
    if width == n + 1 and len({first[0], *sides}) == n and not any(map(_is_entry, [first[0], *sides])):
        inner = [row[1:] for row in sample.rows]
        if all(_is_entry(cell) for cell in first[1:] if cell) and (asked or _is_plausible(inner)):
            return Frame(rows, None, True)
    return None


def _mostly_entries(cells: list[str]) -> bool:
    return sum(map(_is_entry, cells)) >= 0.7 * len(cells)


def _is_plausible(rows: list[list[str]]) -> bool:
    """A small square of numbers could be edges with a few attributes, unless it is symmetric, binary or hollow."""
    n = len(rows)
    if n < 3 or any(len(row) < n for row in rows):
        return n >= 3 and all(_BINARY.issuperset(row) for row in rows)
    symmetric = all(rows[i][j] == rows[j][i] for i in range(n) for j in range(i))
    hollow = all(numbers.decimal_of(rows[i][i]) == 0 for i in range(n))
    return symmetric or (hollow and n > 3) or len(rows[0]) > 12 or all(_BINARY.issuperset(row) for row in rows)


def _graph(text: Text, frame: Frame) -> Graph:
    rows, n = frame.rows, len(frame.rows)
    row, column = rows.places()
    sides = rows.cells[column == 0].strings() if frame.left else None
    labels = sides or frame.top or graphs.numbered(n)
    faults = Faults(text, rows.stops)
    faults.add(rows.widths - frame.left < np.minimum(np.arange(n), n - 1), lambda _: "the row is too short")
    if 2 * int((rows.widths - frame.left >= n).sum()) > n:
        faults.add(rows.widths - frame.left < n, lambda _: f"the row has fewer than {n} entries")
    faults.good_rows()
    inner = (column >= frame.left) & (rows.cells.lengths > 0)
    cells, tails, heads = rows.cells[inner], row[inner], column[inner] - frame.left
    if frame.top and sides:
        position = {tidy(name): index for index, name in enumerate(sides)}
        heads = np.array([position[tidy(name)] for name in frame.top], np.int32)[heads]
    off_diagonal = tails != heads
    cells, tails, heads = cells[off_diagonal], tails[off_diagonal], heads[off_diagonal]
    values, good = numbers.floats(text, cells)
    if not good.all():
        codes, words = cells[~good].distinct()
        truth = np.array([{"true": 1, "false": 0}.get(word.lower(), -1) for word in words.strings()])[codes]
        if (truth < 0).any():
            bad = int(np.flatnonzero(~good)[truth.argmin()])
            raise text.error(f"the entry {shown(cells.string(bad))} is not a finite number", cells.starts[bad])
        values[~good] = truth
    text.note(f"read as a {n} by {n} adjacency matrix, without its diagonal; if it lists edges, pass --read-as edges")
    kept = values != 0 if text.options.threshold is None else graphs.passing(text, values, "an entry")
    if text.options.threshold is None and (values[kept] != 1).any():
        text.note("every entry other than 0 is an edge; see --threshold")
    tails, heads = tails[kept], heads[kept]
    forward, backward = tails.astype(np.int64) * n + heads, heads.astype(np.int64) * n + tails
    triangular = (tails < heads).all() or (tails > heads).all()
    directed = not triangular and not np.array_equal(np.sort(forward), np.sort(backward))
    return graphs.build(text, labels, tails, heads, mirrored=True, directed=directed)
