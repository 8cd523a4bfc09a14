"""A signal that tells running kernels to return."""

import numpy as np


class Stop:
    """A flag that one thread raises and that kernels poll with ``sclub.jit.stopped(stop.flag)``."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def __bool__(self) -> bool:
        return bool(self.flag[0])
