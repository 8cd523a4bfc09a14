"""Names for the array types. Each kernel sees one dtype per argument, so that it compiles once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Int32 = NDArray[np.int32]
Int64 = NDArray[np.int64]
Float64 = NDArray[np.float64]
Mask = NDArray[np.bool_]
Flag = NDArray[np.uint8]

#: In a kernel: a 32-bit entry or a constant as a plain integer, so that the step it is passed to compiles once.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
