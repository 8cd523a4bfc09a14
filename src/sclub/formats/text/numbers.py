"""Cells as numbers: exact where they are integers, and in any common spelling that is not ambiguous."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from sclub.formats.text.cells import Cells
from sclub.formats.text.document import Text, shown
from sclub.model.arrays import Float64, Mask

_NUMBER = re.compile(r"[-+]?(\d{1,400}(\.\d{0,400})?|\.\d{1,400})([eE][-+]?\d{1,4})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other}' ]\d{{3}})+(\{mark}\d*)?") for mark, other in (".,", ",.")}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_BLOCK = 1 << 18


class Parsed(NamedTuple):
    """A value for each cell, which is 0 unless it is ``good``."""

    values: Any
    good: Mask


def is_number(value: str) -> bool:
    """Whether it is one with either decimal mark."""
    return _NUMBER.fullmatch(value) is not None or any(decimal_of(value, mark) is not None for mark in ".,")


def decimal_of(value: str, mark: str = ".") -> Decimal | None:
    value = _plain(value)
    if _GROUPED[mark].fullmatch(value):
        value = re.sub(rf"[^-+\d{mark}]", "", value)
    if mark == ",":
        value = "" if "." in value else value.replace(",", ".")
    return Decimal(value) if _NUMBER.fullmatch(value) else None


def floats(text: Text, cells: Cells) -> Parsed:
    """The nearest float to each finite number."""
    integers, good = cells.integers()
    values, rest = integers.astype(np.float64), ~good & (cells.lengths > 0)
    if rest.any():
        others = cells[rest]
        mark = _decimal_mark(text, others, bool(good.any()))
        values[rest] = np.concatenate([_floats(block, mark) for block in _blocks(others)])
        good[rest] = np.isfinite(values[rest])
        values[~good] = 0
    return Parsed(values, good)


def exact(text: Text, cells: Cells) -> Parsed:
    """Integers as int64. Otherwise floats, if each prints as the decimal in its cell, or else Decimal objects."""
    integers, plain = cells.integers()
    if plain.all():
        return Parsed(integers, plain)
    values, good = floats(text, cells)
    if cells.lengths[good].max(initial=0) <= 15 and not ((abs(values) < 1e-300) & (values != 0)).any():
        if (values % 1 != 0).any():
            return Parsed(values, good)
        if abs(values).max() < 2**53:
            return Parsed(values.astype(np.int64), good)
    mark = _decimal_mark(text, cells[~plain], bool(plain.any()))
    codes, firsts = cells.distinct()
    decimals = [decimal_of(value, mark) for value in firsts.strings()]
    good &= np.array([value is not None for value in decimals])[codes]
    numbers = [value or Decimal(0) for value in decimals]
    if all(abs(value) < 2**63 and value == int(value) for value in numbers):
        return Parsed(np.array(list(map(int, numbers)), np.int64)[codes], good)
    return Parsed(np.array(numbers, object)[codes], good)


def whole(cells: Cells) -> Parsed:
    """64-bit integers, also as R and spreadsheets write them: 1e+05, 7.0 and 10,000. 10.000 is not taken."""
    values, good = cells.integers()
    if not good.all():
        rest = ~good
        codes, firsts = cells[rest].distinct()
        found = [_whole(value) for value in firsts.strings()]
        values[rest] = np.array([value or 0 for value in found], np.int64)[codes]
        good[rest] = np.array([value is not None for value in found])[codes]
    return Parsed(values, good)


def _whole(value: str) -> int | None:
    number = None if "." in value and _EITHER.fullmatch(value) else decimal_of(value)
    return int(number) if number is not None and abs(number) < 2**63 and number == int(number) else None


def _plain(value: str) -> str:
    return value.strip() if value.isascii() else unicodedata.normalize("NFKC", value).strip().replace("\u2212", "-")


def _blocks(cells: Cells) -> Iterator[Cells]:
    return (cells[first : first + _BLOCK] for first in range(0, len(cells), _BLOCK))


def _floats(cells: Cells, mark: str) -> Float64:
    joined = cells.joined()
    if not joined.translate(None, b"0123456789+-eE\0" + mark.encode()):
        try:
            return np.fromiter(map(float, joined.replace(b",", b".").split(b"\0")[:-1]), np.float64, len(cells))
        except ValueError:
            pass
    codes, firsts = cells.distinct()
    found = (decimal_of(value, mark) for value in firsts.strings())
    return np.array([np.nan if value is None else float(value) for value in found])[codes]


def _decimal_mark(text: Text, cells: Cells, beside_integers: bool) -> str:
    """The mark in the first number that can be read in one way only. Without one, 1,234 has to be asked about."""
    if text.options.decimal:
        return text.options.decimal
    doubtful: list[tuple[str, int]] = []
    for block in _blocks(cells):
        for value, start in zip(map(_plain, block.strings()), block.starts.tolist(), strict=True):
            if _EITHER.fullmatch(value):
                doubtful.append((value, start))
            elif "." in value or "," in value:
                marks = [mark for mark in ".," if decimal_of(value, mark) is not None]
                if marks == [","]:
                    text.note(f"read numbers with a decimal comma, as in {shown(value)} on {text.line(start)}")
                if len(marks) == 1:
                    return marks[0]
    for value, start in doubtful:
        # A program that prints 1.500 for a fraction does not print 750 for a whole number.
        if (
            "," in value
            or (beside_integers and value.endswith("0"))
            or b";" in text.data[max(start - 1, 0) : start + 9]
        ):
            raise text.error(f"{shown(value)} may be a fraction or thousands; pass --decimal . or --decimal ,", start)
    if doubtful:
        text.note(f"read {shown(doubtful[0][0])} as a fraction; if the point marks thousands, pass --decimal ,")
    return "."
