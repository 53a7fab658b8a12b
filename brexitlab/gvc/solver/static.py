"""Finding the equilibrium.

Each step moves wages towards balanced payments, then settles every region's own input-output
system given the rest of the world. Anderson mixing of these steps supplies the links between
regions, so no matrix of the whole world is ever factorised. A shock too large for that is
approached in stages.
"""

import logging
from typing import NamedTuple

import numpy as np

from brexitlab.errors import ConvergenceError
from brexitlab.gvc.economics import equations
from brexitlab.gvc.economics.equations import Allocation, Economy, Markets, Policy
from brexitlab.numerics.anderson import Anderson
from brexitlab.numerics.arrays import Floats
from brexitlab.trade_costs.costs import TradeCosts

logger = logging.getLogger(__name__)

TOLERANCE = 1e-12
MOST_PASSES = 200
MEMORY = 40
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
) -> Equilibrium:
    """The equilibrium at these trade costs and deficits. `state` names it in an error.

    Without `capital` it is the long run.
    """
    regions, sectors = economy.output.shape
    point, slope = np.zeros((2, 2 * regions * (sectors + 1)))
    reached, stage, passes = 0.0, 1.0, 0
    while True:
        fraction = min(reached + stage, 1.0)
        # A step too long overflows. It shows as a residual that is not finite, and is taken back.
        with np.errstate(all="ignore"):
            policy = equations.policy_under(economy, costs, deficit, fraction=fraction)
            policy = policy._replace(capital=None if capital is None else capital**fraction)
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
    """Anderson mixing from `guess`: the best attempt, and the number of passes made."""
    best = attempt = _evaluate(economy, policy, guess)
    mixing = Anderson(MEMORY, 1e-8, equalise=True)
    passes = 1
    while TOLERANCE < attempt.error < np.inf and passes < MOST_PASSES:
        step = _improved(economy, policy, attempt) - attempt.point
        if not np.isfinite(step).all():
            break
        move = mixing.move(attempt.point, step)
        attempt = _evaluate(
            economy, policy, attempt.point + move / max(1, abs(move).max() / _LONGEST_STEP)
        )
        best = min(best, attempt, key=lambda tried: tried.error)
        passes += 1
    return best, passes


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


def _improved(economy: Economy, policy: Policy, attempt: _Attempt) -> Floats:
    """One step: wages, then the prices, incomes and output that they imply at home."""
    at, market = attempt.allocation, attempt.market
    # A wage lowers exports with elasticity sigma - 1 and raises imports with elasticity sigma.
    traded = market.exports + economy.output * np.finfo(float).tiny
    elasticity = traded @ economy.elasticity / traded.sum(axis=1)
    wage = at.wage * np.exp(attempt.residuals["balance of payments"] / (2 * elasticity - 1))
    wage *= economy.labour.sum() / (economy.labour @ wage)

    home_inputs = market.home_share[:, :, :-1]
    own_system = np.eye(len(economy.sectors)) - _HOME_WEIGHT * home_inputs
    cost_gap = equations.log_unit_cost(economy, policy, wage, market) - np.log(at.price)
    log_price = np.log(at.price) + _solve_each(own_system.transpose(0, 2, 1), cost_gap)

    income = equations.household_income(economy, policy, wage, market)
    final_sales = market.exports + market.home_share[:, :, -1] * income[:, None]
    left_over = (1 - _HOME_WEIGHT) * np.einsum("jrs,js->jr", home_inputs, at.output)
    output = _solve_each(own_system, final_sales + left_over) * (economy.output > 0)
    return np.column_stack(
        [
            np.log(wage),
            np.log(income / economy.final_spending),
            log_price,
            equations.log_gap(output, economy.output),
        ]
    ).ravel()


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
