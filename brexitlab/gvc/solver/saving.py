"""Every household's path of capital, in a world whose markets are log-linear in capital.

Each step is Newton's for one region as if the others kept their paths. On a tree that takes one
sweep back from the horizon and one forward. Anderson mixing supplies the links between regions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brexitlab.gvc.economics.capital import Choice, Savers
from brexitlab.gvc.solver.forest import Forest
from brexitlab.numerics.anderson import Anderson
from brexitlab.numerics.arrays import Floats, Indices, Mask
from brexitlab.numerics.compiled import kernel

MOST_STEPS = 150
_MEMORY = 6
_SHORTEST_STEP = 1e-4


class Outlook(NamedTuple):
    """The logs of real spending and of the real wage, `[2, node, region]`."""

    at: Callable[[Floats], Floats]  # given the log of installed capital
    own_slope: Floats  # with respect to the region's own


class Plan(NamedTuple):
    """A choice of capital at every node, and how far it is from the best."""

    chosen: Floats  # log
    installed: Floats  # log
    choice: Choice
    weight: Floats  # each node's share in what its parent expects capital to pay
    gap: Floats  # of the Euler equation; not finite where the plan cannot be carried out

    @property
    def error(self) -> float:
        """The largest gap."""
        return float(np.nan_to_num(abs(self.gap).max(), nan=np.inf, posinf=np.inf))


@dataclass(frozen=True, eq=False)
class Saving:
    """The households' problem on a forest, from the log capital `start`."""

    savers: Savers
    forest: Forest
    start: Floats

    def plan(self, chosen: Floats, outlook: Outlook) -> Plan:
        """The Euler equations at a choice. At the end of a history capital stays as it is."""
        parent, is_last = self.forest.parent, self.forest.is_last[:, None]
        installed = np.vstack([chosen, self.start])[parent]
        chosen = np.where(is_last, installed, chosen)
        spending, wage = np.exp(outlook.at(installed))
        choice = self.savers.choose(np.exp(installed), chosen - installed, spending, wage)
        eaten = np.where(choice.consumption > 0, choice.consumption, np.nan)
        worth = self.forest.chance[:, None] * self.savers.discount(eaten[parent], eaten)
        worth *= choice.payoff
        expected = _sum_over_children(parent, worth)
        gap = np.log(np.where(is_last, 1, expected / choice.capital_price)) + 0 * eaten
        return Plan(chosen, installed, choice, worth / expected[parent], gap)

    def first_guess(self, outlook: Outlook, baseline_spending: Floats) -> Floats:
        """Households that invest the share of spending that they did at the start."""
        p, unchanged = self.savers.p, np.tile(self.start, (len(self.forest), 1))
        income = outlook.at(unchanged)[0] - np.log(baseline_spending)
        technology = p.capital_share, p.depreciation, p.investment_curvature
        return self.start + _at_a_fixed_saving_rate(self.forest.parent, income, *technology)

    def solve(self, guess: Floats, outlook: Outlook, tolerance: float) -> Plan:
        """The best plan that was found, which may not be within `tolerance`."""
        best = plan = self.plan(guess, outlook)
        mixing = Anderson(_MEMORY, 1e-8, equalise=True)
        for _ in range(MOST_STEPS):
            if not tolerance < plan.error < np.inf:
                break
            step = self._step(plan, outlook)
            if not np.isfinite(step).all():
                break
            move = mixing.move(plan.chosen.ravel(), step.ravel()).reshape(step.shape)
            trial, length = self.plan(plan.chosen + move, outlook), 1.0
            while not trial.error < 2 * plan.error:
                if length < _SHORTEST_STEP:
                    return best
                mixing = Anderson(_MEMORY, 1e-8, equalise=True)
                trial, length = self.plan(plan.chosen + length * step, outlook), length / 2
            plan = trial
            best = min(best, plan, key=lambda tried: tried.error)
        return best

    def _step(self, plan: Plan, outlook: Outlook) -> Floats:
        """From the derivatives by log capital and by its growth, of logs unless they are named."""
        p, choice = self.savers.p, plan.choice
        δ, φ, γ = p.depreciation, p.investment_curvature, p.risk_aversion
        growth = np.exp(plan.chosen - plan.installed)
        resale = choice.capital_price * growth
        spending = choice.consumption + choice.investment
        thrift = γ / choice.consumption
        # Marginal utility, the price of capital, and the payoff.
        utility_by_capital = thrift * (choice.investment - spending * outlook.own_slope[0])
        utility_by_growth = thrift * self.savers.stock * np.exp(plan.installed) * resale
        price_by_growth = (1 - φ) * growth / (δ + φ * (growth - 1)) if φ < 1 else 0 * growth
        payoff_by_capital = choice.rental * (outlook.own_slope[1] - 1) / choice.payoff
        payoff_by_growth = resale * price_by_growth / choice.payoff
        return _newton_sweeps(
            self.forest.parent,
            self.forest.is_last,
            plan.gap,
            utility_by_capital,
            utility_by_growth + price_by_growth,
            plan.weight * (utility_by_capital + payoff_by_capital),
            plan.weight * (utility_by_growth + payoff_by_growth),
        )


@kernel
def _sum_over_children(parent: Indices, values: Floats) -> Floats:
    sums = np.zeros_like(values)
    for node in range(len(parent)):
        if parent[node] >= 0:
            for j in range(values.shape[1]):
                sums[parent[node], j] += values[node, j]
    return sums


@kernel
def _at_a_fixed_saving_rate(
    parent: Indices, income: Floats, α: float, δ: float, φ: float
) -> Floats:
    chosen = np.empty_like(income)
    for node in range(len(parent)):
        for j in range(income.shape[1]):
            installed = chosen[parent[node], j] if parent[node] >= 0 else 0.0
            effort = np.exp(φ * (income[node, j] + (α - 1) * installed))
            chosen[node, j] = installed + np.log(max(1 + δ * (effort - 1) / φ, 0.5))
    return chosen


@kernel
def _newton_sweeps(
    parent: Indices,
    is_last: Mask,
    gap: Floats,
    cost_by_capital: Floats,
    cost_by_growth: Floats,
    gain_by_capital: Floats,
    gain_by_growth: Floats,
) -> Floats:
    """The change in chosen capital at which each node's cost of it equals its children's gain."""
    nodes, regions = gap.shape
    # Going back, these gather the children's gain and then become the node's own rule for growth.
    slope, level = np.zeros_like(gap), np.zeros_like(gap)
    for node in range(nodes - 1, -1, -1):
        above = parent[node]
        for j in range(regions):
            if not is_last[node]:
                pivot = cost_by_growth[node, j] - slope[node, j]
                level[node, j] = (gap[node, j] + level[node, j]) / pivot
                slope[node, j] = (slope[node, j] - cost_by_capital[node, j]) / pivot
            if above >= 0:
                slope[above, j] += (
                    gain_by_capital[node, j] + gain_by_growth[node, j] * slope[node, j]
                )
                level[above, j] += gain_by_growth[node, j] * level[node, j]
    for node in range(nodes):
        if parent[node] >= 0:
            for j in range(regions):
                level[node, j] += (1 + slope[node, j]) * level[parent[node], j]
    return level
