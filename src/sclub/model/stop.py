"""A signal that tells running kernels and engines to return."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np


class Stop:
    """A flag that one thread raises and that kernels poll with ``sclub.jit.stopped(stop.flag)``."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)
        self._listeners: dict[object, Callable[[], None]] = {}

    def set(self) -> None:
        self.flag[0] = 1
        for listener in self._listeners.copy().values():
            listener()

    @contextmanager
    def calling(self, listener: Callable[[], None]) -> Iterator[None]:
        """Within the block, call the listener when the flag is or has been raised, possibly more than once."""
        key = object()
        self._listeners[key] = listener
        try:
            if self:
                listener()
            yield
        finally:
            del self._listeners[key]

    def __bool__(self) -> bool:
        return bool(self.flag[0])
