"""One quarter in the life of all firms: they decide, the accounts are drawn up, and they move.

Values, policies and distributions are arrays by wedge group, productivity and capital.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.firms.economics import equations
from brexitlab.firms.economics.aggregates import Accounts, national_accounts
from brexitlab.firms.economics.equations import Productivity
from brexitlab.firms.economics.regimes import Regime
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.firms.solver import kernels
from brexitlab.firms.solver.grid import CapitalGrid
from brexitlab.numerics.arrays import Floats


class Policy(NamedTuple):
    """Each firm's value, its chance of adjusting, and its capital next quarter if it does."""

    value: Floats
    chance: Floats
    target: Floats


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
        sums = kernels.add_up(firms, *policy, self.grid.nodes)
        return national_accounts(self.parameters, sums, output_level, wage)

    @cached_property
    def _discounted_transition(self) -> Floats:
        return self.parameters.discount_factor * self.productivity.transition


def mix(weights: Floats, by_group: Floats) -> Floats:
    """Weighted sums of an array over its groups, one for each row of `weights`."""
    flat = weights @ by_group.reshape(len(by_group), -1)
    return flat.reshape(len(weights), *by_group.shape[1:])
