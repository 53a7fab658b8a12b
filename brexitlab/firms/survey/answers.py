r"""How the model's firms would answer the survey.

A firm of productivity $a$ in group $z$ expects its sales to change, if outcome $j$ comes about, by

.. math:: g_{jz}(a) = \exp(m_{jz} + b_j \log a) - 1.

The survey asks each firm for the chance that $g$ falls in each of five bins, and averages the
answers with employment weights. Every function here broadcasts over leading axes, so that a whole
Jacobian or a crowd of starting points costs one call.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from brexitlab.numerics.arrays import Floats


@dataclass(frozen=True)
class Prospects:
    """What may happen to a firm's sales. The last axis runs over pairs of outcome and group."""

    chance: Floats
    """Of each pair, given that Brexit happens."""
    chance_if_hard: Floats
    """Of each pair, given that it is hard."""
    level: Floats
    """The change in log sales of a firm whose log productivity is zero, m."""
    slope: Floats
    """How that change varies with log productivity, b."""


@dataclass(frozen=True)
class Respondents:
    """The firms that answer: the productivity grid, and each point's share of employment."""

    log_productivity: Floats
    weight: Floats
    smooth: bool = True
    """Sort firms into bins as if log productivity were normal. On the grid itself a bin gains or
    loses a whole point's firms at once, so it is a step function of the parameters."""

    @property
    def mean(self) -> float:
        """Of log productivity."""
        return float(self.weight @ self.log_productivity)

    @property
    def standard_deviation(self) -> float:
        """Of log productivity."""
        return float(np.sqrt(self.weight @ (self.log_productivity - self.mean) ** 2))

    def log_changes(self, prospects: Prospects) -> Floats:
        """The change in log sales, by prospect and point of the grid."""
        return prospects.level[..., None] + prospects.slope[..., None] * self.log_productivity

    def share_below(self, prospects: Prospects, log_edges: Floats) -> Floats:
        """The share of firms whose change in log sales is below an edge, by prospect and edge."""
        if not self.smooth:
            return (self.log_changes(prospects)[..., None, :] < log_edges[:, None]) @ self.weight
        centre = prospects.level + prospects.slope * self.mean
        spread = np.maximum(np.abs(prospects.slope) * self.standard_deviation, 1e-300)
        return ndtr((log_edges - centre[..., None]) / spread[..., None])


def answers(prospects: Prospects, respondents: Respondents, edges: Floats) -> Floats:
    """The twelve moments in percent: both histograms, the standard deviation, the elasticity."""
    below = respondents.share_below(prospects, np.log1p(edges / 100))
    in_bin = np.diff(below, prepend=0, append=1)
    unconditional = _expectation(prospects.chance, in_bin)
    hard = _expectation(prospects.chance_if_hard, in_bin)

    # Each firm's own mean and standard deviation, over its prospects and not over the bins.
    change = np.expm1(respondents.log_changes(prospects))
    expected = _expectation(prospects.chance, change)
    variance = _expectation(prospects.chance, (change - expected[..., None, :]) ** 2)
    standard_deviation = np.sqrt(variance.clip(min=0)) @ respondents.weight

    deviation = respondents.log_productivity - respondents.mean
    elasticity = expected @ (respondents.weight * deviation) / respondents.standard_deviation**2

    summaries = np.stack([standard_deviation, elasticity], axis=-1)
    moments: Floats = np.concatenate([unconditional, hard, summaries], axis=-1)
    return 100 * moments


def _expectation(chance: Floats, values: Floats) -> Floats:
    expectation: Floats = (chance[..., None, :] @ values)[..., 0, :]
    return expectation
