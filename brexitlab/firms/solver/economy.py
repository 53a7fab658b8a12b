"""One quarter in the life of all firms: they decide, the accounts are drawn up, and they move.

Values, policies and distributions are arrays by wedge group, productivity and capital.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.errors import InputError
from brexitlab.firms.economics import equations
from brexitlab.firms.economics.aggregates import Accounts, national_accounts
from brexitlab.firms.economics.equations import Productivity
from brexitlab.firms.economics.regimes import Regime
from brexitlab.firms.parameters import FirmsParameters
from brexitlab.firms.solver import kernels
from brexitlab.firms.solver.grid import CapitalGrid
from brexitlab.numerics.arrays import Floats

MOST_BYTES = 3 * 2**30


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

    def continuation(self, value_next: Floats) -> Floats:
        """W, from next quarter's value expected over all but productivity."""
        return self.discounted_transition @ value_next

    def decide(self, continuation: Floats, output_level: Floats) -> Policy:
        """The best policy, given W."""
        p, grid, shape = self.parameters, self.grid, continuation.shape
        policy = Policy(np.empty(shape), np.empty(shape), np.empty(shape))
        kernels.choose(
            _rows(continuation),
            equations.profit(p, output_level).ravel(),
            grid.nodes,
            grid.drift,
            grid.smooth,
            p.irreversibility,
            p.fixed_cost,
            _rows(policy.value),
            _rows(policy.chance),
            _rows(policy.target),
            np.empty((shape[-1] + 1, 3)),
        )
        return policy

    def advance(self, firms: Floats, policy: Policy) -> Floats:
        """Next quarter's distribution: capital moves by the policy, then productivity by chance."""
        grid, moved = self.grid, np.empty(firms.shape)
        kernels.move(
            _rows(firms),
            _rows(policy.chance),
            _rows(policy.target),
            grid.nodes,
            grid.drift,
            grid.smooth,
            _rows(moved),
            np.zeros(2 * firms.shape[-1] + 4),
        )
        return self.productivity.transition.T @ moved

    def idle_for_a_year(self, firms: Floats, policy: Policy) -> float:
        """How many of these firms leave their capital alone for four quarters running."""
        never_adjusting = policy._replace(chance=np.zeros_like(firms))
        for _ in range(4):
            firms = self.advance(firms * (1 - policy.chance), never_adjusting)
        return float(firms.sum())

    def hours(self, firms: Floats, output_level: Floats, wage: float) -> float:
        """The demand for labour."""
        output = _rows(firms).dot(self.grid.nodes[1]).dot(output_level.ravel())
        return equations.hours(self.parameters, float(output), wage)

    def accounts(
        self, firms: Floats, policy: Policy, output_level: Floats, wage: float
    ) -> Accounts:
        """The aggregates of these firms under this policy."""
        sums = np.empty((7, *output_level.shape))
        value, chance, target = map(_rows, policy)
        kernels.add_up(_rows(firms), value, chance, target, self.grid.nodes, sums.reshape(7, -1))
        return national_accounts(self.parameters, sums, output_level, wage)

    def require_memory(self, arrays: int) -> None:
        """Refuse to hold this many arrays by productivity and capital, if they are too large."""
        needed = arrays * len(self.productivity.levels) * self.grid.capital.nbytes
        if needed > MOST_BYTES:
            raise InputError(
                f"This scenario would take {needed / 2**30:.1f} GiB of memory, and the limit is "
                f"{MOST_BYTES / 2**30:.0f} GiB. Raise capital_step, lower tree_size, or use fewer "
                "wedge groups or a shorter calendar."
            )

    @cached_property
    def discounted_transition(self) -> Floats:
        """beta times the chances of next quarter's productivity."""
        return self.parameters.discount_factor * self.productivity.transition


def _rows(array: Floats) -> Floats:
    return array.reshape(-1, array.shape[-1])
