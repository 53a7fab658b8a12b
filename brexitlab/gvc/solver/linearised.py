"""The static model to first order around one equilibrium, which gives Newton steps near it.

All changes are in logs. Given wages and incomes, prices and then sales follow from two Leontief
systems. What remains is a small system for the wages and incomes themselves.
"""

from typing import Any

import numpy as np

from brexitlab.gvc.economics.equations import Economy, Policy, purchases
from brexitlab.gvc.solver.static import Equilibrium
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_costs.flows import by_user

_INDETERMINATE = 1e-11  # as is the wage of a region that does not trade at all


class Linearised:
    """Lines run region first, then sector, and each column of a right-hand side is one case.

    Attributes:
        sensitivity: How the solver's point moves with each region's log capital, `[j, point]`.
        price_sensitivity: How log consumer prices do, `[j, region]`.
    """

    def __init__(self, economy: Economy, policy: Policy, equilibrium: Equilibrium) -> None:
        at, market = equilibrium.allocation, equilibrium.market
        self._shape = regions, sectors = economy.output.shape
        lines, own = regions * sectors, np.arange(regions)
        self._power = 1 - economy.elasticity
        flows = purchases(economy, policy, at)
        tariff = by_user(policy.tariff, sectors)
        self._origin = flows * (1 + tariff)
        self._origin *= ratio(1, self._origin.sum(axis=2, keepdims=True))

        cost = (self._origin * economy.product_share[:, :, None]).transpose(0, 3, 2, 1)
        self._consumer_price = cost[:, -1].reshape(regions, lines).copy()
        self._prices = _leontief(cost[:, :-1].reshape(lines, lines))
        per_sale = ratio(1, market.sales)
        sold = (flows * per_sale.T[:, :, None]).transpose(2, 1, 0, 3)
        self._sales = _leontief(sold[..., :-1].reshape(lines, lines))
        self._switching = self._substitution(flows) * per_sale.T[:, :, None]
        del cost

        revenue = self._by_importer(flows * tariff)
        flows[own, :, own] = 0
        inflow = market.exports.sum(axis=1) + np.maximum(policy.deficit, 0)
        outflow = market.imports + np.maximum(-policy.deficit, 0)
        exports = self._substitution(flows).transpose(1, 2, 0), flows.sum(axis=1).swapaxes(0, 1)
        # The budgets and the balances of payments, as they depend on prices and on outlays.
        on_prices, on_outlays = (
            np.concatenate(
                [
                    duty / at.income[:, None, None],
                    ratio(earned, inflow[:, None, None]) - ratio(paid, outflow[:, None, None]),
                ]
            )
            for duty, earned, paid in zip(revenue, exports, self._by_importer(flows), strict=True)
        )
        del self._origin
        self._on_prices = on_prices.reshape(-1, lines)
        self._on_sales = on_outlays[..., :-1].reshape(-1, lines)

        eye, none = np.eye(regions), np.zeros((lines, regions))
        wage_cost = (eye[:, None] * economy.labour_share[:, :, None]).reshape(lines, regions)
        final_sales = sold[..., -1].reshape(lines, regions)
        self._response = self._settle(np.hstack([wage_cost, none]), np.hstack([none, final_sales]))
        wage_bill = at.wage * economy.labour
        accounts = self._accounts(*self._response)
        accounts[:, regions:] += on_outlays[..., -1]
        accounts[:regions] += np.hstack([np.diag(wage_bill / at.income), -eye])
        numeraire = np.append(wage_bill / wage_bill.sum(), np.zeros(regions))
        self._rebalance = -np.linalg.pinv(np.vstack([accounts, numeraire]), _INDETERMINATE)[:, :-1]
        self.sensitivity, self.price_sensitivity = self._step(
            -economy.capital_share * wage_cost, none, np.zeros((2 * regions, regions))
        )
        # A step need not be exact, and single precision halves its time and memory.
        self._prices, self._sales = (
            (factors.astype(np.float32), order) for factors, order in (self._prices, self._sales)
        )

    def step(self, residuals: dict[str, Floats]) -> tuple[Floats, Floats]:
        """For each case (the first axis), the moves of the point and of log consumer prices."""
        cost, sales, budget, payments = (
            gaps.reshape(len(gaps), -1).T for gaps in residuals.values()
        )
        return self._step(cost, sales, np.vstack([budget, payments]))

    def _step(self, cost: Floats, sales: Floats, accounts: Floats) -> tuple[Floats, Floats]:
        regions, sectors = self._shape
        price, output = self._settle(cost, sales)
        regional = self._rebalance @ (accounts + self._accounts(price, output))
        price += self._response[0] @ regional
        output += self._response[1] @ regional
        parts = [
            regional.reshape(2, regions, -1).swapaxes(0, 1),
            price.reshape(regions, sectors, -1),
            output.reshape(regions, sectors, -1),
        ]
        point = np.concatenate(parts, axis=1).reshape(-1, cost.shape[1])
        return point.T, (self._consumer_price @ price).T

    def _settle(self, cost: Floats, sales: Floats) -> tuple[Floats, Floats]:
        """The prices and sales that follow from a push to each, at given wages and incomes."""
        price = _solve(self._prices, cost)
        switched = self._switching @ price.reshape(*self._shape, -1).swapaxes(0, 1)
        return price, _solve(self._sales, sales + switched.swapaxes(0, 1).reshape(sales.shape))

    def _accounts(self, price: Floats, output: Floats) -> Floats:
        return self._on_prices @ price + self._on_sales @ output

    def _substitution(self, flows: Floats) -> Floats:
        """How each seller's total of `flows` moves with each origin's price, `[r, i, origin]`."""
        by_product = zip(flows.swapaxes(0, 1), self._origin.swapaxes(0, 1), strict=True)
        moves = [
            np.diag(sold.sum(axis=(0, 2))) - np.tensordot(sold, origin, ([0, 2], [0, 2]))
            for sold, origin in by_product
        ]
        return np.asarray(self._power[:, None, None] * moves)

    def _by_importer(self, flows: Floats) -> tuple[Floats, Floats]:
        """How each buyer's total of `flows` moves with prices and with outlays, `[j, i, line]`."""
        by_user = flows.sum(axis=2)
        moves = flows.sum(axis=3) - (self._origin @ by_user[..., None])[..., 0]
        own_outlay = np.eye(len(flows))[:, :, None] * by_user.sum(axis=1)
        return moves.swapaxes(1, 2) * self._power, own_outlay


def _leontief(shares: Floats) -> Any:
    from scipy.linalg import lu_factor

    return lu_factor(np.eye(len(shares)) - shares, overwrite_a=True, check_finite=False)


def _solve(factors: Any, pushes: Floats) -> Floats:
    from scipy.linalg import lu_solve

    found = lu_solve(factors, pushes.astype(factors[0].dtype), check_finite=False)
    return np.ascontiguousarray(found, dtype=float)
