"""Cells as the names of vertices or groups."""

import re
import unicodedata

import numpy as np

from sclub.formats.text.cells import Cells
from sclub.formats.text.document import Text, count, shown
from sclub.model.arrays import Int32

_PADDING = " \t\n\xa0\u2007\u202f\u3000\u200b\ufeff"


def tidy(name: str) -> str:
    """What is compared: a name without padding, with its accents in one Unicode form."""
    return unicodedata.normalize("NFC", name.strip(_PADDING))


def number_names(text: Text, cells: Cells) -> tuple[Int32, list[str]]:
    """A code for each cell, in order of appearance, and each code's name. Names that look identical are one."""
    codes, firsts = cells.distinct()
    names, joined = firsts.strings(), firsts.joined()
    if not joined.translate(None, b"0123456789\0"):
        return codes, names
    if not joined.isascii() or re.search(rb'(^|\0)\s|\s\0|"', joined):
        codes, names = _merged(text, codes, names)
    if joined != joined.lower() or not joined.isascii():
        _note_twins(text, names, list(map(str.casefold, names)), "letter case")
    if b".0\0" in joined:
        _note_twins(text, names, [name.removesuffix(".0") for name in names], "a final .0")
    return codes, names


def _merged(text: Text, codes: Int32, names: list[str]) -> tuple[Int32, list[str]]:
    position: dict[str, int] = {}
    merged = np.array([position.setdefault(key, len(position)) for key in map(tidy, names)], np.int32)
    if len(position) < len(names):
        text.note(
            f"merged {count(len(names) - len(position), 'name')} with one that differs only in padding or Unicode form"
        )
    firsts = np.unique(merged, return_index=True)[1]
    return merged[codes], [names[first].strip(_PADDING) for first in firsts.tolist()]


def _note_twins(text: Text, names: list[str], keys: list[str], difference: str) -> None:
    if len(set(keys)) < len(keys):
        seen: dict[str, str] = {}
        key, name = next(
            (key, name) for key, name in zip(keys, names, strict=True) if seen.setdefault(key, name) != name
        )
        text.note(
            f"names that differ only in {difference}, such as {shown(seen[key])} and {shown(name)}, were kept apart"
        )
