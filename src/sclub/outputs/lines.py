"""Many lines from one template, a batch at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

_BATCH = 1 << 16


def formatted(template: str, *columns: Sequence[Any] | np.ndarray) -> Iterator[bytes]:
    for first in range(0, len(columns[0]), _BATCH):
        parts = [column[first : first + _BATCH] for column in columns]
        values = [part.tolist() if isinstance(part, np.ndarray) else part for part in parts]
        yield "".join(map(template.format, *values)).encode("utf-8", "backslashreplace")
