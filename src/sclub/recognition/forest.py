"""Forests: graphs without a cycle, which are the chordal graphs without a triangle."""

from sclub.model.arrays import Int32, Mask
from sclub.recognition.elimination import Elimination, throughout
from sclub.recognition.rows import lengths


def in_trees(elimination: Elimination) -> Mask:
    """For each rank, whether its component is a tree."""
    return throughout(elimination, lengths(elimination.above) < 2)


def find_triangle(elimination: Elimination) -> Int32:
    """Three mutually adjacent vertices of a chordal graph that is not a forest."""
    indptr, indices = elimination.above
    rank = (lengths(elimination.above) >= 2).argmax()
    return elimination.vertex[[rank, indices[indptr[rank]], indices[indptr[rank] + 1]]]
