"""Firms in a world that does not change: their values, their distribution, and the wage."""

import math
from bisect import bisect
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.firms.economics import equations
from brexitlab.firms.economics.aggregates import Accounts
from brexitlab.firms.economics.regimes import Regime
from brexitlab.firms.solver.economy import Economy, Policy
from brexitlab.firms.solver.waiting import Moves
from brexitlab.numerics.arrays import Floats

BELLMAN_TOLERANCE = 1e-12  # of the largest value on the grid
DISTRIBUTION_TOLERANCE = 1e-11  # of the unit mass of firms
LONG_RUN_LABOUR_TOLERANCE = 1e-8
MOST_SWEEPS = 50_000
MOST_WAGES = 50
_SWEEPS_PER_TEST = 8
_ROUNDING = 1e-15


def solve_bellman(
    economy: Economy,
    output_level: Floats,
    place: str,
    *,
    guess: Floats | None = None,
    moves: Moves | None = None,
    exits: Floats | float = 0.0,
) -> tuple[Policy, float]:
    """The fixed point of the Bellman equation, and its residual.

    Groups change among themselves by `moves`, if given. What those leave over is the
    chance of leaving for good, and `exits` is the value that they expect from it.

    A part of the value that does not vary with capital affects no decision, and is the part that
    converges slowly. So the iteration stops once the rest has converged, and that part is summed
    in one go.
    """

    def step(value: Floats) -> Policy:
        expected = value if moves is None else moves.expected(value) + exits
        return economy.decide(economy.continuation(expected), output_level)

    capital, scale = economy.grid.nodes[:2]
    profit = equations.profit(economy.parameters, output_level).max() * scale[-1]
    size = capital[-1] + profit / (1 - economy.parameters.discount_factor)
    value = _first_guess(economy, output_level) if guess is None else guess
    error = math.inf
    lasting = moves or Moves(np.ones(len(output_level)))
    for _ in range(MOST_SWEEPS // _SWEEPS_PER_TEST):
        for _ in range(_SWEEPS_PER_TEST):
            before, value = value, step(value).value
        change = value - before
        earlier, error = error, np.ptp(change, axis=-1).max() / size
        # Investment magnifies what error is left, so further digits are taken while they come fast.
        if error < BELLMAN_TOLERANCE and not _ROUNDING < error < earlier / 10:
            rest = lasting.present_value(change[..., 0], economy.discounted_transition)
            value = before + rest[..., None]
            policy = step(value)
            return policy._replace(value=value), float(abs(policy.value - value).max() / size)
    raise ConvergenceError(f"The firms' Bellman equation in {place} is still off by {error:.1e}.")


def _first_guess(economy: Economy, output_level: Floats) -> Floats:
    """Values with no fixed cost, but for a part that does not vary with capital.

    Such a firm trades until a unit of capital is worth between its two prices. What the unit is
    worth then depends only on smaller firms, so one pass up the grid does the work of all the
    iterations. It is exact for a choice on the grid, and near for a continuous one.
    """
    p, grid, (capital, scale) = economy.parameters, economy.grid, economy.grid.nodes[:2]
    widths, kept, reach = np.diff(capital), 1 - p.depreciation, max(int(grid.drift), 1)
    # By cell between two nodes, group and productivity.
    slopes = np.multiply.outer(np.diff(scale) / widths, equations.profit(p, output_level))
    bottom = math.ceil(grid.drift)
    slopes[:bottom] += kept
    onward, beyond = kept * economy.discounted_transition.T, grid.drift - reach
    for cell in range(bottom, len(slopes), reach):
        later = slopes[cell - reach : cell][: len(slopes) - cell]
        if beyond > 0:
            later = later + beyond * (slopes[cell - reach - 1 :][: len(later)] - later)
        worth = np.maximum(later @ onward, kept * (1 - p.irreversibility))
        slopes[cell : cell + reach] += np.minimum(worth, kept)
    value = np.zeros((*output_level.shape, len(capital)))
    np.cumsum(np.moveaxis(slopes, 0, -1) * widths, axis=-1, out=value[..., 1:])
    return value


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
    size: float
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

        size = float(np.log(level).mean())
        rank = bisect(self._solved, size, key=attrgetter("size"))
        nearest = min(self._solved[max(rank - 2, 0) : rank + 2], key=distance, default=None)
        if nearest and distance(nearest) < 1e-14:
            return nearest
        value, firms = self._rescaled(nearest, level) if nearest else (None, None)
        policy, error = solve_bellman(self.economy, level, place, guess=value)
        self.error = max(self.error, error)
        group = _Group(size, level, policy, stationary_firms(self.economy, policy, place, firms))
        self._solved.insert(rank, group)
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
