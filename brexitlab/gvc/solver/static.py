"""Finding the equilibrium.

Far from it, each step moves wages towards balanced payments, then settles every region's own
input-output system given the rest of the world. Near it, the steps are Newton's for a model with
pooled users. Anderson mixing supplies what either leaves out, so no matrix of the whole world is
ever factorised. A shock too large for that is approached in stages.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.gvc.economics import equations
from brexitlab.gvc.economics.equations import Allocation, Economy, Markets, Policy
from brexitlab.gvc.solver.linearised import Linearised
from brexitlab.gvc.solver.links import PooledLinks
from brexitlab.numerics.anderson import Anderson
from brexitlab.numerics.arrays import Floats
from brexitlab.numerics.threads import cores_kept_for
from brexitlab.trade_costs.costs import TradeCosts

logger = logging.getLogger(__name__)

TOLERANCE = 1e-12
MOST_PASSES = 200
MEMORY = 40
NEAR = 0.3  # the largest residual from which Newton's steps are tried
_NEWTON_PATIENCE = 4
_REGIONS_A_SECTOR = 5  # with more, setting up those steps costs more than the passes that they save
SMALLEST_STAGE = 1e-4
# Below one, so that a sector which buys only from itself leaves its region's system regular.
_HOME_WEIGHT = 0.999
_LONGEST_STEP = 2.0


class Equilibrium(NamedTuple):
    """A solved state, with the largest residual that is left."""

    allocation: Allocation
    market: Markets
    error: float
    point: Floats

    @property
    def real_wage(self) -> Floats:
        """Over the table's. In the long run it is also capital over the table's."""
        return np.asarray(self.allocation.wage / np.exp(self.market.input_price[:, -1]))

    @property
    def real_spending(self) -> Floats:
        """At the table's prices."""
        return np.asarray(self.allocation.income / np.exp(self.market.input_price[:, -1]))


class _Attempt(NamedTuple):
    point: Floats
    allocation: Allocation
    market: Markets
    residuals: dict[str, Floats]
    error: float


def solve_equilibrium(
    economy: Economy,
    costs: TradeCosts,
    deficit: Floats,
    *,
    state: str,
    capital: Floats | None = None,
    near: Floats | None = None,
) -> Equilibrium:
    """The equilibrium at these trade costs and deficits. `state` names it in an error.

    Without `capital` it is the long run. `near` is a point to try first, in place of the table.
    """
    regions, sectors = economy.output.shape
    point = np.zeros(2 * regions * (sectors + 1))
    slope = point if near is None else near
    reached, stage, passes = 0.0, 1.0, 0
    while True:
        fraction = min(reached + stage, 1.0)
        # A step too long overflows. It shows as a residual that is not finite, and is taken back.
        with np.errstate(all="ignore"), cores_kept_for(economy.spending):
            policy = equations.policy_under(economy, costs, deficit, fraction=fraction)
            policy = replace(policy, capital=None if capital is None else capital**fraction)
            best, count = _iterate(economy, policy, point + slope * (fraction - reached))
        del policy  # as large as the table, so freed before the next is made
        passes += count
        if best.error <= TOLERANCE:
            if fraction == 1:
                logger.debug("Solved %s in %d passes over the flows", state, passes)
                return Equilibrium(best.allocation, best.market, best.error, best.point)
            slope = (best.point - point) / (fraction - reached)
            point, reached, stage = best.point, fraction, 2 * stage
        elif (stage := (fraction - reached) / 4) < SMALLEST_STAGE:
            raise _failure(economy, best, state, reached, has_deficits=bool(deficit.any()))


def _iterate(economy: Economy, policy: Policy, guess: Floats) -> tuple[_Attempt, int]:
    """From `guess`: the best attempt, and the number of passes made."""
    cautious = partial(_cautious_step, economy, policy)
    regions, sectors = economy.output.shape
    near = NEAR if regions <= _REGIONS_A_SECTOR * sectors else TOLERANCE
    best, passes = _mixed(economy, policy, _evaluate(economy, policy, guess), cautious, near)
    if TOLERANCE < best.error <= near:
        place = economy, policy, best.allocation, best.market
        with suppress(np.linalg.LinAlgError):
            newton = partial(_newton_step, Linearised(*place, PooledLinks(*place)))
            best, more = _mixed(economy, policy, best, newton, TOLERANCE, _NEWTON_PATIENCE)
            passes += more
        best, more = _mixed(economy, policy, best, cautious, TOLERANCE)
        passes += more
    return best, passes + 1


def _mixed(
    economy: Economy,
    policy: Policy,
    attempt: _Attempt,
    step_from: Callable[[_Attempt], Floats],
    wanted: float,
    patience: int = MOST_PASSES,
) -> tuple[_Attempt, int]:
    """Anderson mixing, until the error is as `wanted` or has not halved in `patience` passes."""
    best, errors = attempt, [attempt.error]
    mixing = Anderson(MEMORY, 1e-8, equalise=True)
    while wanted < attempt.error < np.inf and len(errors) < MOST_PASSES:
        step = step_from(attempt)
        stalled = len(errors) > patience and errors[-1] > errors[-1 - patience] / 2
        if stalled or not np.isfinite(step).all():
            break
        move = mixing.move(attempt.point, step)
        attempt = _evaluate(
            economy, policy, attempt.point + move / max(1, abs(move).max() / _LONGEST_STEP)
        )
        best = min(best, attempt, key=lambda tried: tried.error)
        errors.append(best.error)
    return best, len(errors) - 1


def allocation_at(economy: Economy, point: Floats) -> tuple[Floats, Allocation]:
    """A point, which lists the unknowns' log changes region by region, in the numeraire."""
    regions, sectors = economy.output.shape
    # The numeraire is the world's wage bill. A step in logs keeps it only to first order.
    wage_bill = np.exp(point[..., :: 2 * (sectors + 1)]) @ economy.labour
    point = point - np.log(wage_bill / economy.labour.sum())[..., None]
    changes = np.exp(point).reshape(*point.shape[:-1], regions, -1)
    return point, Allocation(
        wage=changes[..., 0],
        price=changes[..., 2 : 2 + sectors],
        output=changes[..., 2 + sectors :] * economy.output,
        income=changes[..., 1] * economy.final_spending,
    )


def _evaluate(economy: Economy, policy: Policy, point: Floats) -> _Attempt:
    point, at = allocation_at(economy, point)
    market = equations.markets(economy, policy, at)
    residuals = equations.residuals(economy, policy, at, market)
    error = max(_sizes(gaps).max() for gaps in residuals.values())
    return _Attempt(point, at, market, residuals, error)


def _sizes(gaps: Floats) -> Floats:
    return np.where(np.isnan(gaps), np.inf, abs(gaps))


def _newton_step(model: Linearised, attempt: _Attempt) -> Floats:
    moves, _ = model.step({name: gaps[None] for name, gaps in attempt.residuals.items()})
    return np.asarray(moves[0])


def _cautious_step(economy: Economy, policy: Policy, attempt: _Attempt) -> Floats:
    """Wages, then the prices, incomes and output that they imply at home."""
    at, market = attempt.allocation, attempt.market
    # A wage lowers exports with elasticity sigma - 1 and raises imports with elasticity sigma.
    traded = market.exports + economy.output * np.finfo(float).tiny
    elasticity = traded @ economy.elasticity / traded.sum(axis=1)
    wage = at.wage * np.exp(attempt.residuals["balance of payments"] / (2 * elasticity - 1))
    wage *= economy.labour.sum() / (economy.labour @ wage)

    home_share = equations.home_share(economy, policy, at, market)
    home_inputs = home_share[:, :, :-1]
    own_system = np.eye(len(economy.sectors)) - _HOME_WEIGHT * home_inputs
    cost_gap = equations.log_unit_cost(economy, policy, wage, market) - np.log(at.price)
    log_price = np.log(at.price) + _solve_each(own_system.transpose(0, 2, 1), cost_gap)

    income = equations.household_income(economy, policy, wage, market)
    final_sales = market.exports + home_share[:, :, -1] * income[:, None]
    left_over = (1 - _HOME_WEIGHT) * np.einsum("jrs,js->jr", home_inputs, at.output)
    output = _solve_each(own_system, final_sales + left_over) * (economy.output > 0)
    improved = np.column_stack(
        [
            np.log(wage),
            np.log(income / economy.final_spending),
            log_price,
            equations.log_gap(output, economy.output),
        ]
    )
    return np.asarray(improved.ravel() - attempt.point)


def _solve_each(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[..., None])[..., 0])


def _failure(
    economy: Economy, best: _Attempt, state: str, reached: float, *, has_deficits: bool
) -> ConvergenceError:
    sizes = {name: _sizes(gaps) for name, gaps in best.residuals.items()}
    name = max(sizes, key=lambda name: sizes[name].max())
    worst = np.unravel_index(sizes[name].argmax(), sizes[name].shape)
    labels = (economy.regions, economy.sectors)
    place = ", ".join(names[index] for names, index in zip(labels, worst, strict=False))
    advice = (
        'A fixed surplus can outgrow the income that pays for it: try deficits="ras" or "zero".'
        if has_deficits
        else "Try a smaller shock: a barrier of 1e6 percent is already prohibitive."
    )
    return ConvergenceError(
        f"gvc found no equilibrium in the state {state!r} beyond {int(100 * reached)}% of its "
        f"shock. The worst equation is {name} in {place}, off by {sizes[name].max():.1e}. {advice}"
    )
