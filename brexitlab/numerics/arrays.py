"""The types of arrays, and division where some divisors are zero."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def ratio(top: Floats | float, bottom: Floats, *, otherwise: Floats | float = 0.0) -> Floats:
    """`top / bottom`, and `otherwise` where there is nothing to divide by."""
    quotient = np.full(np.broadcast_shapes(np.shape(top), bottom.shape), otherwise, dtype=float)
    np.divide(top, bottom, quotient, where=bottom != 0)
    return quotient
