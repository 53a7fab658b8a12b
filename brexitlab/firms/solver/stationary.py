"""Firms in a world that does not change: their values, their distribution, and the wage."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.firms.economics import equations
from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.economics.regimes import Regime
from brexitlab.firms.solver.economy import Economy, Policy, mix
from brexitlab.numerics.arrays import Floats

BELLMAN_TOLERANCE = 1e-12  # of the largest value on the grid
DISTRIBUTION_TOLERANCE = 1e-11  # of the unit mass of firms
LONG_RUN_LABOUR_TOLERANCE = 1e-8
MOST_SWEEPS = 50_000
MOST_WAGES = 50
_SWEEPS_PER_TEST = 8


def solve_bellman(
    economy: Economy,
    output_level: Floats,
    place: str,
    *,
    guess: Floats | None = None,
    moves: Floats | None = None,
    exits: Floats | float = 0.0,
) -> tuple[Policy, float]:
    """The fixed point of the Bellman equation, and its residual.

    Groups change among themselves with the chances `moves`, if given. What those leave over is the
    chance of leaving for good, and `exits` is the value that they expect from it.

    A part of the value that does not vary with capital affects no decision, and is the part that
    converges slowly. So the iteration stops once the rest has converged, and that part is summed
    in one go.
    """

    def step(value: Floats) -> Policy:
        return economy.decide(value if moves is None else mix(moves, value) + exits, output_level)

    capital, scale = economy.grid.nodes[:2]
    profit = equations.profit(economy.parameters, output_level)[..., None] * scale
    size = capital[-1] + profit.max() / (1 - economy.parameters.discount_factor)
    value = profit + capital if guess is None else guess
    for _ in range(MOST_SWEEPS // _SWEEPS_PER_TEST):
        for _ in range(_SWEEPS_PER_TEST):
            before, value = value, step(value).value
        change = value - before
        if (error := np.ptp(change, axis=-1).max() / size) < BELLMAN_TOLERANCE:
            value = before + _discounted_sum(economy, change[..., 0], moves)[..., None]
            policy = step(value)
            return policy._replace(value=value), float(abs(policy.value - value).max() / size)
    raise ConvergenceError(f"The firms' Bellman equation in {place} is still off by {error:.1e}.")


def _discounted_sum(economy: Economy, flow: Floats, moves: Floats | None) -> Floats:
    """The present value of a flow by group and productivity, by doubling the horizon."""
    groups = economy.parameters.discount_factor * (np.eye(len(flow)) if moves is None else moves)
    productivity = economy.productivity.transition.T
    while groups.max() > 1e-17:
        flow = flow + groups @ flow @ productivity
        groups, productivity = groups @ groups, productivity @ productivity
    return flow


def stationary_firms(
    economy: Economy, policy: Policy, place: str, guess: Floats | None = None
) -> Floats:
    """The distribution that one group's policy reproduces, with a unit mass."""
    firms = guess
    if firms is None:
        firms = np.zeros_like(policy.value)
        targets = economy.grid.capital.searchsorted(policy.target[0, :, 0])
        firms[0, np.arange(len(targets)), targets] = economy.productivity.shares
    for _ in range(MOST_SWEEPS // _SWEEPS_PER_TEST):
        for _ in range(_SWEEPS_PER_TEST):
            before, firms = firms, economy.advance(firms, policy)
        if (error := abs(firms - before).sum()) < DISTRIBUTION_TOLERANCE:
            economy.grid.require_room(firms)
            return np.asarray(firms / firms.sum())
    raise ConvergenceError(
        f"The distribution of firms in {place} does not settle: {error:.1e} of them still move."
    )


class SteadyState(NamedTuple):
    """A regime that has always been in force and always will be."""

    wage: float
    policy: Policy
    firms: Floats
    accounts: Accounts


class _Group(NamedTuple):
    output_level: Floats
    policy: Policy
    firms: Floats


@dataclass(eq=False)
class SteadyStates:
    """Solves steady states one group at a time, each from the most similar one solved so far."""

    economy: Economy
    error: float = 0.0
    _solved: list[_Group] = field(default_factory=list)

    def at_wage(self, regime: Regime, wage: float, name: str) -> SteadyState:
        """The steady state in which any amount of labour can be hired at `wage`."""
        level = self.economy.output_level(regime, wage)
        groups = [self._group(row[None], f"the steady state of {name!r}") for row in level]
        policy = Policy(*map(np.concatenate, zip(*(g.policy for g in groups), strict=True)))
        firms = np.concatenate([g.firms for g in groups]) * regime.shares[:, None, None]
        return SteadyState(wage, policy, firms, self.economy.accounts(firms, policy, level, wage))

    def with_hours(self, regime: Regime, hours: float, guess: float, name: str) -> SteadyState:
        """The steady state in which the wage makes firms hire just `hours`."""
        _, elasticity = equations.wage_elasticities(self.economy.parameters)
        wage, before = guess, (0.0, 0.0)
        for attempt in range(MOST_WAGES):
            steady = self.at_wage(regime, wage, name)
            excess = math.log(steady.accounts.hours / hours)
            if abs(excess) < LONG_RUN_LABOUR_TOLERANCE:
                self.error = max(self.error, abs(excess))
                return steady
            # Only the fixed cost keeps the elasticity from being exact; the secant allows for it.
            if attempt and (secant := (before[1] - excess) / math.log(wage / before[0])) > 0:
                elasticity = secant
            wage, before = wage * math.exp(excess / elasticity), (wage, excess)
        raise ConvergenceError(
            f"The labour market in the steady state of {name!r} is still off by {excess:.1e}."
        )

    def _group(self, level: Floats, place: str) -> _Group:
        def distance(group: _Group) -> float:
            return float(abs(np.log(group.output_level / level)).max())

        nearest = min(self._solved, key=distance, default=None)
        if nearest and distance(nearest) < 1e-14:
            return nearest
        value, firms = self._rescaled(nearest, level) if nearest else (None, None)
        policy, error = solve_bellman(self.economy, level, place, guess=value)
        self.error = max(self.error, error)
        group = _Group(level, policy, stationary_firms(self.economy, policy, place, firms))
        self._solved.append(group)
        return group

    def _rescaled(self, group: _Group, level: Floats) -> tuple[Floats, Floats]:
        """A first guess: but for the fixed cost and the tilt, a wedge only scales a firm."""
        grid, shares = self.economy.grid, self.economy.productivity.shares
        curvature = equations.curvature(self.economy.parameters)
        log_scale = float(np.log(level / group.output_level)[0] @ shares) / (1 - curvature)
        positions = np.arange(len(grid.capital)) - log_scale / grid.step
        left = np.floor(positions).astype(int).clip(0, len(positions) - 2)
        weight = (grid.capital / math.exp(log_scale) - grid.capital[left]) / np.diff(grid.capital)[
            left
        ]

        def shifted(array: Floats, weight: Floats) -> Floats:
            return np.ascontiguousarray(array[..., left] + weight * np.diff(array)[..., left])

        firms = shifted(group.firms, weight.clip(0, 1)) + 1e-50  # lest a row be empty
        firms *= shares[:, None] / firms.sum(axis=-1, keepdims=True)
        return math.exp(log_scale) * shifted(group.policy.value, weight), firms
