"""The two Leontief systems of a linearised world: costs pass forward, and demand passes back.

Lines run region first, then sector, and each column of a push is one case. Changes are in logs.
"""

from typing import Any

import numpy as np

from brexitlab.gvc.economics.equations import (
    Allocation,
    Economy,
    Markets,
    Policy,
    home_share,
    purchases,
)
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_costs.flows import by_user

BORDERS = 3  # that a push is followed across, where users are pooled


class ExactLinks:
    """Every user's own sources, with the whole world's matrices factorised."""

    def __init__(self, economy: Economy, policy: Policy, at: Allocation, market: Markets) -> None:
        self._economy, self._policy, self._at = economy, policy, at
        flows, tariff = self.flows()
        lines = economy.output.size
        sold = flows[..., :-1] * ratio(1, market.sales).T[:, :, None]
        self._sales = _factorised(sold.transpose(2, 1, 0, 3).reshape(lines, lines))
        cost = (flows * (1 + tariff))[..., :-1] * ratio(1, at.output)[:, None, None]
        self._prices = _factorised(cost.transpose(0, 3, 2, 1).reshape(lines, lines))

    def flows(self) -> tuple[Floats, Floats]:
        """A fresh array of purchases, and their tariffs, by kind of user. The last is final."""
        flows = purchases(self._economy, self._policy, self._at)
        return flows, by_user(self._policy.tariff, len(self._economy.sectors))

    def among_users(self, imports: Floats) -> Floats:
        """Some flows across borders, summed over products, `[j, i, u]`."""
        return np.asarray(imports.sum(axis=1))

    def prices(self, push: Floats) -> Floats:
        """The prices that follow from a push to costs."""
        return _solved(self._prices, push)

    def sales(self, push: Floats) -> Floats:
        """The sales that follow from a push to demand."""
        return _solved(self._sales, push)

    def coarsen(self) -> None:
        """Halve the time and memory that later solves take, and their digits."""
        self._prices, self._sales = (
            (factors.astype(np.float32), order) for factors, order in (self._prices, self._sales)
        )


class PooledLinks:
    """As if all of a region's sectors bought their imports of a product from the same origins.

    Only each region's own matrix is inverted, so this takes less time than a few passes over the
    flows. The methods are those of `ExactLinks`.
    """

    def __init__(self, economy: Economy, policy: Policy, at: Allocation, market: Markets) -> None:
        self._policy, self._market, self._shape = policy, market, economy.output.shape
        regions, sectors = self._shape
        home = home_share(economy, policy, at, market)[..., :-1]
        foreign = np.maximum(economy.product_share[..., :-1] - home, 0)
        per_sale = ratio(1, market.sales)
        self._own_costs = np.linalg.inv(np.eye(sectors) - home.swapaxes(1, 2))
        self._own_demand = np.linalg.inv(
            np.eye(sectors) - per_sale[..., None] * home * at.output[:, None]
        )
        self._imported_costs = self._own_costs @ foreign.swapaxes(1, 2)
        self._users = _shares(foreign * at.output[:, None])
        imported = market.receipts[0] * (1 - np.eye(regions))[:, None]
        self._origins = _shares(imported * policy.gross_tariff[0]).swapaxes(0, 1)
        self._buyers = (imported * per_sale.T).transpose(1, 2, 0)

    def flows(self) -> tuple[Floats, Floats]:
        """By use."""
        return np.moveaxis(self._market.receipts.copy(), 0, -1), self._policy.tariff

    def among_users(self, imports: Floats) -> Floats:
        """In proportion to each user's imports of the product."""
        inputs = imports[..., 0].swapaxes(1, 2) @ self._users
        return np.concatenate([inputs, imports[..., 1:].sum(axis=1)], axis=2)

    def prices(self, push: Floats) -> Floats:
        """At home, and then over one more border in each round."""
        price = direct = self._own_costs @ push.reshape(*self._shape, -1)
        for _ in range(BORDERS):
            price = direct + self._imported_costs @ _by_product(self._origins, price)
        return np.asarray(price.reshape(push.shape))

    def sales(self, push: Floats) -> Floats:
        """Likewise."""
        direct = push.reshape(*self._shape, -1)
        sales = self._own_demand @ direct
        for _ in range(BORDERS):
            sales = self._own_demand @ (direct + _by_product(self._buyers, self._users @ sales))
        return np.asarray(sales.reshape(push.shape))


def _shares(amounts: Floats) -> Floats:
    return amounts * ratio(1, amounts.sum(axis=-1, keepdims=True))


def _by_product(matrices: Floats, values: Floats) -> Floats:
    return (matrices @ values.swapaxes(0, 1)).swapaxes(0, 1)


def _factorised(shares: Floats) -> Any:
    from scipy.linalg import lu_factor

    return lu_factor(np.eye(len(shares)) - shares, overwrite_a=True, check_finite=False)


def _solved(factors: Any, push: Floats) -> Floats:
    from scipy.linalg import lu_solve

    found = lu_solve(factors, push.astype(factors[0].dtype), check_finite=False)
    return np.ascontiguousarray(found, dtype=float)
