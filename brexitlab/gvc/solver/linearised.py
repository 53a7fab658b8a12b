"""The static model to first order around one allocation, which gives Newton steps near it.

All changes are in logs. Given wages and incomes, prices and then sales follow from the Leontief
systems of `links`. What remains is a small system for the wages and incomes themselves.
"""

import numpy as np

from brexitlab.gvc.economics.equations import Allocation, Economy, Markets, Policy
from brexitlab.gvc.solver.links import ExactLinks, PooledLinks
from brexitlab.numerics.arrays import Floats, ratio

_INDETERMINATE = 1e-11  # as is the wage of a region that does not trade at all


class Linearised:
    """Capital is as in the `policy`: given, or else at its long run."""

    def __init__(
        self,
        economy: Economy,
        policy: Policy,
        at: Allocation,
        market: Markets,
        links: ExactLinks | PooledLinks,
    ) -> None:
        self._economy, self._links = economy, links
        regions, lines = len(economy.regions), economy.output.size
        flows, tariff = links.flows()
        origin = flows * (1 + tariff)
        origin *= ratio(1, origin.sum(axis=2, keepdims=True))
        basket = origin[..., -1] * economy.product_share[..., -1:]
        self._basket = basket.swapaxes(1, 2).reshape(regions, lines)
        per_sale = ratio(1, market.sales).T
        final_sales = (flows[..., -1] * per_sale).T.reshape(lines, regions)

        eye, own, power = np.eye(regions), np.arange(regions), 1 - economy.elasticity
        at_home, flows[own, :, own] = flows[own, :, own], 0
        # How each seller's exports, and then all its sales, move with each origin's price.
        switching = np.array(
            [
                np.diag(sold.sum(axis=(0, 2))) - np.tensordot(sold, shares, ([0, 2], [0, 2]))
                for sold, shares in zip(flows.swapaxes(0, 1), origin.swapaxes(0, 1), strict=True)
            ]
        )
        switching *= power[:, None, None]
        home = at_home.sum(axis=2)[..., None] * eye[:, None] - _spread(at_home, origin)
        self._switching = (switching + (home * power[:, None]).swapaxes(0, 1)) * per_sale[..., None]

        def by_importer(imports: Floats) -> tuple[Floats, Floats]:
            """How each region's total moves with prices and with outlays, `[j, i, r or u]`."""
            moves = np.einsum("jriu->jri", imports) - _spread(imports.sum(axis=2), origin)
            by_user = links.among_users(imports).sum(axis=1)
            return moves.swapaxes(1, 2) * power, eye[:, :, None] * by_user

        exports = switching.transpose(1, 2, 0), links.among_users(flows).swapaxes(0, 1)
        inflow = market.exports.sum(axis=1) + np.maximum(policy.deficit, 0)
        outflow = market.imports + np.maximum(-policy.deficit, 0)
        scale = ratio(1, np.array([at.income, inflow, outflow]))[..., None, None]
        # The budgets and the balances of payments, as they depend on prices and on outlays.
        on_prices, on_outlays = (
            np.concatenate([scale[0] * revenue, scale[1] * earned - scale[2] * paid])
            for revenue, earned, paid in zip(
                by_importer(flows * tariff), exports, by_importer(flows), strict=True
            )
        )
        self._on_prices = on_prices.reshape(-1, lines)
        self._on_sales = on_outlays[..., :-1].reshape(-1, lines)

        self._wage_cost = (eye[:, None] * economy.labour_share[..., None]).reshape(lines, regions)
        self._price = price = links.prices(self._wage_cost)
        self._output = links.sales(np.hstack([self._switched(price), final_sales]))
        wage_bill = at.wage * economy.labour
        accounts = self._on_sales @ self._output
        accounts += np.hstack([self._on_prices @ price, on_outlays[..., -1]])
        # The small system's unknowns are the price of value added and income. The wage follows.
        accounts[:regions, regions:] -= eye
        none, α = np.zeros((regions, regions)), economy.capital_share * (policy.capital is None)
        self._long_run = α / (1 - α)
        wage = eye + self._long_run * (eye - self._basket @ price)
        accounts[:regions, :regions] += (wage_bill / at.income)[:, None] * wage
        self._wage, self._earned = wage, wage_bill / at.income
        self._weights = wage_bill / wage_bill.sum()
        numeraire = self._weights @ np.hstack([wage, none])
        self._rebalance = -np.linalg.pinv(np.vstack([accounts, numeraire]), _INDETERMINATE)

    def step(self, residuals: dict[str, Floats]) -> tuple[Floats, Floats]:
        """For each case (the first axis), the moves of the point and of log consumer prices."""
        cost, sales, *accounts = (gaps.reshape(len(gaps), -1).T for gaps in residuals.values())
        return self._step(cost, sales, np.vstack(accounts))

    def sensitivity(self) -> tuple[Floats, Floats]:
        """The same for a unit rise in each region's log capital, where that is given."""
        push, regions = -self._economy.capital_share * self._wage_cost, len(self._basket)
        return self._step(push, np.zeros_like(push), np.zeros((2 * regions, regions)))

    def _step(self, cost: Floats, sales: Floats, accounts: Floats) -> tuple[Floats, Floats]:
        regions, cases = len(self._basket), cost.shape[1]
        price = self._links.prices(cost)
        output = self._links.sales(sales + self._switched(price))
        # In the long run dearer investment goods lower capital, and with it the wage.
        wage = -self._long_run * (self._basket @ price)
        accounts = accounts + self._on_prices @ price + self._on_sales @ output
        accounts[:regions] += self._earned[:, None] * wage
        regional = self._rebalance @ np.vstack([accounts, self._weights @ wage])
        value_added, income = regional[:regions], regional[regions:]
        price += self._price @ value_added
        output += self._output @ regional
        parts = (wage + self._wage @ value_added, income, price, output)
        point = np.concatenate([part.reshape(regions, -1, cases) for part in parts], axis=1)
        return point.reshape(-1, cases).T, (self._basket @ price).T

    def _switched(self, price: Floats) -> Floats:
        """The push to each line's sales as buyers turn to cheaper origins."""
        by_product = price.reshape(*self._economy.output.shape, -1).swapaxes(0, 1)
        return np.reshape((self._switching @ by_product).swapaxes(0, 1), price.shape)


def _spread(by_user: Floats, origin: Floats) -> Floats:
    """Each user's amount, `[j, r, u]`, divided as its spending is and added up, `[j, r, i]`."""
    return np.asarray(np.einsum("jru,jriu->jri", by_user, origin))
