"""Edge lists, CSV and TSV. Workbooks and Parquet files are turned into CSV and come through here too."""

from collections.abc import Iterator

from sclub.formats.tables import header, meaning, sample
from sclub.formats.tables.edges import read_edges
from sclub.formats.tables.intervals import read_intervals
from sclub.formats.tables.matrix import read_matrix
from sclub.formats.text.document import Text
from sclub.model.graph import Graph
from sclub.model.intervals import Intervals


def read(text: Text) -> Iterator[Graph | Intervals]:
    rows, start = sample.sniff(text)
    delimiter = rows.dialect.delimiter
    if text.format in ("edgelist", "csv", "tsv") and max(rows.widths, default=0) > 1:
        tabbed = "edgelist" if text.format == "edgelist" else "tsv"
        text.format = {" ": "edgelist", "\t": tabbed}.get(delimiter, "csv")
    if delimiter not in " \t," or (delimiter == " " and text.extension in (".csv", ".tsv") and rows.rows):
        text.note(f"columns are separated by {delimiter!r}")
    if (matrix := read_matrix(text, rows, start)) is not None:
        for name in sorted(text.options.given() & (meaning.INTERVAL_OPTIONS | {"score_column", "columns"})):
            raise meaning.refusal(text, name, "adjacencies")
        yield matrix
        return
    table = header.locate(text, rows, start)
    found = meaning.interpret(text, table)
    yield read_edges(text, table, found.pair) if found.kind == "edges" else read_intervals(text, table, found)
