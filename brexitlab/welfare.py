r"""Consumption equivalents, written once for all models.

A household values a path of consumption at $\sum_t \beta^t C_t^{1-\gamma}/(1-\gamma)$, the last
value being held for ever. The path's *consumption equivalent* is the constant consumption that is
worth as much. Every welfare measure is a percentage change between two such equivalents.
"""

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.numerics.arrays import Floats


def discount_weights(periods: int, discount_factor: float) -> Floats:
    """Each period's share in lifetime utility. The last period stands for all that follow it."""
    weights = (1 - discount_factor) * discount_factor ** np.arange(periods, dtype=float)
    weights[-1] = discount_factor ** (periods - 1)
    return weights


def certainty_equivalent(
    consumption: ArrayLike, weights: ArrayLike, risk_aversion: float
) -> Floats:
    """The sure, constant consumption with the same weighted utility, over the last axis.

    The weights sum to one: probabilities, `discount_weights`, or their products over a tree.
    """
    logs = np.log(np.asarray(consumption, dtype=float))
    shares = np.asarray(weights, dtype=float)
    mean_log = np.sum(shares * logs, axis=-1)
    if risk_aversion == 1:
        return np.asarray(np.exp(mean_log))
    # Taken around the mean, the power loses no digits as risk aversion nears one.
    curvature = 1 - risk_aversion
    spread = np.sum(shares * np.expm1(curvature * (logs - mean_log[..., None])), axis=-1)
    return np.asarray(np.exp(mean_log + np.log1p(spread) / curvature))


def consumption_equivalent(
    consumption: ArrayLike, *, discount_factor: float, risk_aversion: float
) -> Floats:
    """The constant consumption worth as much as a path, with time on the last axis."""
    path = np.asarray(consumption, dtype=float)
    weights = discount_weights(path.shape[-1], discount_factor)
    return certainty_equivalent(path, weights, risk_aversion)


def percent_change(new: ArrayLike, baseline: ArrayLike) -> Floats:
    """The unit of every result: negative is a loss."""
    return np.asarray(100 * (np.asarray(new, dtype=float) / np.asarray(baseline, dtype=float) - 1))
