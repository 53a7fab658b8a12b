"""How far a result is from what it should be."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.results import Condition

# Each yields a condition's name, what should be zero, and how far from zero it may be.
Gaps = Iterator[tuple[str, Iterable[ArrayLike], float]]

ROUNDING = 1e-10
FIXED_POINT = 1e-8
REPORTED = 1e-6  # percentage points


def largest(*topics: Gaps) -> dict[str, Condition]:
    """Each condition's largest violation, and its tolerance."""
    return {
        name: Condition(float(np.max([0, *(np.abs(gap).max(initial=0) for gap in gaps)])), allowed)
        for topic in topics
        for name, gaps, allowed in topic
    }


def gap(reported: ArrayLike, recomputed: ArrayLike) -> ArrayLike:
    """In points, or relative beyond 100. Zero where both are NaN; infinite where only one is."""
    one, other = np.asarray(reported, dtype=float), np.asarray(recomputed, dtype=float)
    apart = np.nan_to_num((one - other) / np.maximum(abs(other) / 100, 1), nan=np.inf)
    return np.where(np.isnan(one) & np.isnan(other), 0.0, apart)
