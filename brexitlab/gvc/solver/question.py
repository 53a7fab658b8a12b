"""A scenario's states, each solved for its long run, and with capital the years between."""

import logging
from typing import NamedTuple

from brexitlab.gvc.economics.capital import Savers
from brexitlab.gvc.economics.equations import Economy
from brexitlab.gvc.solver.forest import Forest, Paths
from brexitlab.gvc.solver.static import Equilibrium, solve_equilibrium
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.trade_costs.costs import TradeCosts

logger = logging.getLogger(__name__)

LARGE = 2000  # lines of a table from which a solve takes long enough to show progress


class Question(NamedTuple):
    """A scenario, put to a calibrated economy."""

    scenario: Scenario
    table: Table  # repaired, and balanced if that was asked for
    economy: Economy
    costs: dict[str, TradeCosts]
    deficit: Floats
    notes: list[str]

    def equilibria(self) -> dict[str, Equilibrium]:
        """Each state's long run. States with the same barriers are solved once."""
        solved: dict[TradeCosts, Equilibrium] = {}
        start = self.costs[self.scenario.start]
        for state in dict.fromkeys([self.scenario.start, *self.costs]):
            if (costs := self.costs[state]) not in solved:
                if self.economy.output.size >= LARGE:
                    logger.info("Solving gvc: %s", state)
                # Removing deficits moves every state alike. A start's own barriers may not.
                alike = solved and not start.differs_from(self.economy.tariff).any()
                near = solved[start].point if alike else None
                solved[costs] = solve_equilibrium(
                    self.economy, costs, self.deficit, state=state, near=near
                )
        return {state: solved[costs] for state, costs in self.costs.items()}

    def paths(self, savers: Savers, forest: Forest, long_runs: dict[str, Equilibrium]) -> Paths:
        """The equilibrium with capital in every year of every history."""
        from brexitlab.gvc.solver.dynamic import solve_paths  # the static model needs no numba

        for state, long_run in long_runs.items():
            left = long_run.real_spending - savers.upkeep(long_run.real_wage)
            savers.require_consumption(self.economy, left, state)
        start = self.scenario.start
        return solve_paths(self.economy, savers, forest, self.costs, self.deficit, long_runs, start)
