"""Names for the array types. Each kernel sees one dtype per argument, so that it compiles once."""

import numpy as np
from numpy.typing import NDArray

Int32 = NDArray[np.int32]
Int64 = NDArray[np.int64]
Float64 = NDArray[np.float64]
Mask = NDArray[np.bool_]
Flag = NDArray[np.uint8]
