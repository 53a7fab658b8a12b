"""One quarter in the life of all firms: they decide, the accounts are drawn up, and they move.

Values, policies and distributions are arrays by wedge group, productivity and capital.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.firms import equations, kernels
from brexitlab.firms.equations import Floats, Productivity
from brexitlab.firms.grid import CapitalGrid
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.firms.regimes import Regime


class Policy(NamedTuple):
    """Each firm's value, its chance of adjusting, and its capital next quarter if it does."""

    value: Floats
    chance: Floats
    target: Floats


class Accounts(NamedTuple):
    """A quarter's aggregates, with two of them also by group and productivity."""

    gdp: float
    consumption: float
    investment: float
    hours: float
    capital: float
    tfp: float
    wage: float
    stock_market: float
    inaction: float
    gdp_by_firm: Floats
    investment_by_firm: Floats


@dataclass(frozen=True, eq=False)
class Economy:
    """The firms' technology on a grid."""

    parameters: FirmsParameters
    productivity: Productivity
    grid: CapitalGrid

    def output_level(self, regime: Regime, wage: float) -> Floats:
        """Output at one unit of capital, by group and productivity."""
        efficiency = equations.efficiency(regime.wedges, regime.tilt, self.productivity.levels)
        return equations.output_level(self.parameters, efficiency, wage)

    def decide(self, value_next: Floats, output_level: Floats) -> Policy:
        """The best policy, given next quarter's value expected over all but productivity."""
        p, grid = self.parameters, self.grid
        return Policy(
            *kernels.choose(
                self._discounted_transition @ value_next,
                equations.profit(p, output_level),
                grid.nodes,
                grid.drift,
                grid.smooth,
                p.irreversibility,
                p.fixed_cost,
            )
        )

    def advance(self, firms: Floats, policy: Policy) -> Floats:
        """Next quarter's distribution: capital moves by the policy, then productivity by chance."""
        grid = self.grid
        moved = kernels.move(
            firms, policy.chance, policy.target, grid.nodes, grid.drift, grid.smooth
        )
        return self.productivity.transition.T @ moved

    def hours(self, firms: Floats, output_level: Floats, wage: float) -> float:
        """The demand for labour."""
        output = np.vdot(firms @ self.grid.nodes[1], output_level)
        return equations.hours(self.parameters, float(output), wage)

    def accounts(
        self, firms: Floats, policy: Policy, output_level: Floats, wage: float
    ) -> Accounts:
        """The aggregates of these firms under this policy."""
        p = self.parameters
        sums = kernels.add_up(firms, *policy, self.grid.nodes)
        output = output_level * sums[0]
        _, capital, investment, sold, squared_chance, inaction, value = sums.sum((1, 2)).tolist()
        gdp = float(output.sum())
        hours = equations.hours(p, gdp, wage)
        # Those who adjust have drawn a fixed cost below p * phi-bar, and half of that on average.
        adjustment_costs = p.fixed_cost * squared_chance / 2 + p.irreversibility * sold
        return Accounts(
            gdp=gdp,
            consumption=gdp - investment - adjustment_costs,
            investment=investment,
            hours=hours,
            capital=capital,
            tfp=equations.measured_tfp(p, gdp, capital, hours),
            wage=wage,
            stock_market=value,
            inaction=inaction,
            gdp_by_firm=output,
            investment_by_firm=sums[2],
        )

    @cached_property
    def _discounted_transition(self) -> Floats:
        return self.parameters.discount_factor * self.productivity.transition


def mix(weights: Floats, by_group: Floats) -> Floats:
    """Weighted sums of an array over its groups, one for each row of `weights`."""
    flat = weights @ by_group.reshape(len(by_group), -1)
    return flat.reshape(len(weights), *by_group.shape[1:])
