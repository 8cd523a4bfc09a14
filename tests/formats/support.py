"""Reading text as a file, and comparing what comes out."""

import pytest

import sclub

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
NUMBERED_PATH = [("1", "2"), ("2", "3"), ("3", "4")]


def edges_of(data):
    """Sorted pairs of labels, for a graph or for the overlaps of intervals."""
    graph = data._to_graph() if isinstance(data, sclub.Intervals) else data
    return sorted(tuple(sorted(edge)) for edge in graph.edges())


def notes_of(data):
    return "\n".join(data.source.notes)


def refused(read, name, content, *parts, **options):
    """The error is one line that names the file and holds each part."""
    with pytest.raises(sclub.InputError) as caught:
        read(name, content, **options)
    message = str(caught.value)
    assert "\n" not in message
    assert all(part in message for part in (name, *parts)), message
