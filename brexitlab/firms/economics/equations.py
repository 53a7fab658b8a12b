r"""The economics of one firm within a quarter, and the closed forms that follow from it.

A firm with productivity $a$, capital $k$ and sales wedge $\tau$ hires labour $l$ to produce

.. math:: y = \tau a k^{e_k} l^{e_l}, \qquad e_k = \alpha(1-\nu), \quad e_l = (1-\alpha)(1-\nu).

With labour solved out, output is a level that depends on $\tau a$ and the wage, times a power of
capital. The choice of capital, which looks ahead, is in `kernels`.
"""

import math
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.numerics.arrays import Floats

_LEAST_MOBILITY = 1e-6
_NEGLIGIBLE = 1e-20


class Productivity(NamedTuple):
    """The Markov chain that stands for log a' = psi log a + epsilon."""

    levels: Floats
    transition: Floats
    shares: Floats


def tauchen(p: FirmsParameters) -> Productivity:
    """Tauchen's chain, with its stationary shares."""
    psi, sigma, points = (
        p.productivity_persistence,
        p.productivity_innovation,
        p.productivity_points,
    )
    if points == 1 or sigma == 0:
        return Productivity(np.ones(1), np.ones((1, 1)), np.ones(1))
    logs = p.productivity_width * sigma / math.sqrt(1 - psi**2) * np.linspace(-1, 1, points)
    edges = (logs[1:] + logs[:-1]) / 2
    below = np.vectorize(math.erfc)((psi * logs[:, None] - edges) / (sigma * math.sqrt(2))) / 2
    transition = np.diff(below, prepend=0, append=1)
    transition[transition < _NEGLIGIBLE] = 0
    if (1 - np.diagonal(transition)).min() < _LEAST_MOBILITY:
        raise InputError(
            f"With productivity_persistence = {psi:g}, firms all but never move between "
            f"{points} productivity points, so their distribution never settles. Raise "
            "productivity_points, or lower productivity_persistence or productivity_width."
        )
    shares = np.linalg.solve(np.eye(points) - transition.T + 1, np.ones(points)).clip(min=0)
    return Productivity(np.exp(logs), transition, shares / shares.sum())


def efficiency(wedge: Floats, tilt: float, productivity: Floats) -> Floats:
    """tau a by group and productivity, where tau = (1 + X)(1 + x) a^omega."""
    return wedge[:, None] * productivity ** (1 + tilt)


def output_level(p: FirmsParameters, efficiency: Floats, wage: float) -> Floats:
    """Output at one unit of capital, when labour is hired until its marginal product is w."""
    labour = p.labour_elasticity
    return np.asarray((efficiency * (labour / wage) ** labour) ** (1 / (1 - labour)))


def curvature(p: FirmsParameters) -> float:
    """The elasticity of output and profit to capital, once labour has adjusted."""
    return p.capital_elasticity / (1 - p.labour_elasticity)


def hours(p: FirmsParameters, output: float, wage: float) -> float:
    """The demand for labour: w l = e_l y."""
    return p.labour_elasticity * output / wage


def profit(p: FirmsParameters, output: Floats) -> Floats:
    """What is left of output after wages."""
    return (1 - p.labour_elasticity) * output


def measured_tfp(p: FirmsParameters, output: float, capital: float, hours: float) -> float:
    """The Solow residual of the aggregates."""
    return float(output / (capital**p.capital_elasticity * hours**p.labour_elasticity))


def log_frictionless_capital(p: FirmsParameters, expected_output_level: Floats) -> Floats:
    """Log k' at which the expected marginal profit equals the user cost, r + delta."""
    user_cost = 1 / p.discount_factor - 1 + p.depreciation
    return np.log(p.capital_elasticity * expected_output_level / user_cost) / (1 - curvature(p))


def wage_elasticities(p: FirmsParameters) -> tuple[float, float]:
    """How far labour demand falls with the wage: at given capital, and between steady states."""
    return 1 / (1 - p.labour_elasticity), (1 - p.capital_elasticity) / p.profit_share
