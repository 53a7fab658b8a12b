r"""Siameh's Armington economy, in changes from the table.

Region j buys product r from region i for user u: each of its sectors, and last its households.
Arrays of flows have the axes `[j, r, i, u]`. Prices and wages are 1 in the table, so their levels
are also their changes. With $k$ the iceberg cost times the gross tariff and a hat for new over old,

$$P_{jru}^{1-\sigma_r} = \sum_i \pi_{jriu} (\hat k_{jriu} p_{ir})^{1-\sigma_r}, \qquad
  p_{js} = w_j^{b_{js}} \prod_r P_{jrs}^{g_{jrs}}.$$

Each user spends the share $g$ of its outlay on a product and divides it among origins by CES.

With capital $K$, value added is Cobb-Douglas in it and labour, and costs $w / K^\alpha$ in place
of $w$. Both factors' incomes then move with $w$, and "labour" below stands for the two together.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.numerics.threads import in_slices
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import FINAL, INTERMEDIATE, Cells, Flows, by_user


@dataclass(frozen=True, eq=False)
class Economy(Flows):
    """The world that the table shows, read as an equilibrium.

    Attributes:
        output: Each sector's sales, `[j, s]`.
        deficit: Each region's imports less its exports, `[j]`.
        capital_share: Capital's part of value added (alpha). Zero in Siameh's own model.
    """

    output: Floats
    deficit: Floats
    capital_share: float = 0.0

    @cached_property
    def product_spending(self) -> Floats:
        """Each user's spending on a product from all origins, `[j, r, u]`."""
        return np.ones(len(self.regions)) @ self.spending

    @cached_property
    def unbought(self) -> Floats:
        """One where a user buys none of a product, which gives it the price index 1; else zero."""
        return np.asarray(self.product_spending == 0, dtype=float)

    @cached_property
    def final_spending(self) -> Floats:
        """Households' outlay, `[j]`."""
        return np.asarray(self.product_spending[:, :, -1].sum(axis=1))

    @cached_property
    def product_share(self) -> Floats:
        """A product's share in a user's whole outlay (g), `[j, r, u]`."""
        outlay = np.column_stack([self.output, self.final_spending])
        return ratio(self.product_spending, outlay[:, None, :])

    @cached_property
    def labour_share(self) -> Floats:
        """Value added over output (b), `[j, s]`. An empty sector's price follows the wage."""
        return np.asarray(np.maximum(1 - self.product_share[:, :, :-1].sum(axis=1), 0))

    @cached_property
    def labour(self) -> Floats:
        """The wage bill in the table, which measures the fixed supply of labour, `[j]`."""
        return np.asarray((self.labour_share * self.output).sum(axis=1))


@dataclass(frozen=True, eq=False)
class Policy:
    """A state's trade costs, in the form in which demand reads them, and its deficits."""

    appeal: Floats  # the table's spending times k^(1 - sigma), [j, r, i, u]
    tariff: Floats  # [j, r, i, use]
    deficit: Floats  # in units of the numeraire, [j]
    capital: Floats | None = None  # installed, over the table's, [j]; None in the long run

    # Every pass reads these, and does so faster with each use in one piece.
    @cached_property
    def final_appeal(self) -> Floats:
        """Households' part of `appeal`, `[j, r, i]`."""
        return self.appeal[..., -1].copy()

    @cached_property
    def tariff_by_use(self) -> Floats:
        """`[use, j, r, i]`."""
        return np.moveaxis(self.tariff, -1, 0).copy()

    @cached_property
    def gross_tariff(self) -> Floats:
        """One more than that."""
        return 1 + self.tariff_by_use


class Allocation(NamedTuple):
    """The unknowns."""

    wage: Floats  # [j]
    price: Floats  # at the factory gate, [j, s]
    output: Floats  # value, [j, s]
    income: Floats  # what households spend, [j]


@dataclass(frozen=True, eq=False)
class Totals:
    """What buyers do at an allocation, which need not be an equilibrium."""

    input_price: Floats  # log of prod_r P^g, [j, u]; for households, the consumer price index
    sales: Floats  # [i, r]
    exports: Floats  # [i, r]
    imports: Floats  # before tariffs, [j]
    tariff_revenue: Floats  # [j]


@dataclass(frozen=True, eq=False)
class Markets(Totals):
    """The same, and from whom they buy."""

    demand: Floats  # spending per unit of an origin's appeal and cheapness, [j, r, u]
    receipts: Floats  # the sellers', [use, j, r, i], sales at home included
    trade: Floats  # the same for both uses, [j, r, i]


def cost_change(economy: Economy, costs: TradeCosts, cells: Cells) -> Floats:
    """The change from the table in k, the iceberg cost times the gross tariff, by user."""
    gross_tariff = (1 + costs.tariff[cells]) / (1 + economy.tariff[cells])
    return costs.iceberg_change(economy, cells) * by_user(gross_tariff, len(economy.sectors))


def policy_under(
    economy: Economy, costs: TradeCosts, deficit: Floats, *, fraction: float = 1.0
) -> Policy:
    """Weigh each flow by the change in its cost, or by a `fraction` of that change in logs."""
    changed = list(costs.changed_flows(economy))
    appeal = economy.spending.copy() if changed else economy.spending
    for flows in changed:
        power = fraction * (1 - economy.elasticity[flows.sector, None])
        appeal[flows] *= cost_change(economy, costs, flows) ** power
    if fraction == 1:
        return Policy(appeal, costs.tariff, deficit)
    return Policy(
        appeal,
        (1 + economy.tariff) ** (1 - fraction) * (1 + costs.tariff) ** fraction - 1,
        economy.deficit + fraction * (deficit - economy.deficit),
    )


def cheapness(economy: Economy, price: Floats) -> Floats:
    """p^(1 - sigma), `[r, i]`."""
    return np.ascontiguousarray((price ** (1 - economy.elasticity)).T)


def ces_demand(
    economy: Economy, policy: Policy, at: Allocation, j: slice = slice(None)
) -> tuple[Floats, Floats]:
    """Log price indices, and spending per unit of an origin's appeal and cheapness, `[j, r, u]`."""
    choice = (cheapness(economy, at.price)[:, None, :] @ policy.appeal[j])[:, :, 0]
    choice += economy.unbought[j]
    log_index = np.log(choice / (economy.product_spending[j] + economy.unbought[j]))
    log_index /= 1 - economy.elasticity[:, None]
    outlay = np.column_stack([at.output[j], at.income[j]])
    return log_index, economy.product_share[j] * outlay[:, None, :] / choice


def tariff_revenue(receipts: Floats, tariff: Floats) -> Floats:
    """The rate times the value before tariffs, summed for each importer."""
    return np.asarray(np.einsum("ujri,ujri->j", receipts, tariff))


def markets(economy: Economy, policy: Policy, at: Allocation) -> Markets:
    """Prices and purchases, in one pass over the flows."""
    log_index, demand = np.empty((2, *economy.product_share.shape))
    cheap = cheapness(economy, at.price)
    receipts, trade = np.empty(policy.gross_tariff.shape), np.empty(policy.final_appeal.shape)

    def buy(j: slice) -> None:
        log_index[j], demand[j] = ces_demand(economy, policy, at, j)
        inputs, final = paid = receipts[:, j]
        np.matmul(policy.appeal[j, ..., :-1], demand[j, :, :-1, None], out=inputs[..., None])
        np.multiply(policy.final_appeal[j], demand[j, :, -1:], out=final)
        paid *= cheap
        paid /= policy.gross_tariff[:, j]
        np.add(inputs, final, out=trade[j])

    in_slices(buy, policy.appeal)
    # Summed apart from sales at home, trade keeps its digits behind a prohibitive barrier.
    abroad = 1 - np.eye(len(economy.regions))
    return Markets(
        input_price=np.einsum("jru,jru->ju", economy.product_share, log_index),
        sales=trade.sum(axis=0).T,
        exports=np.einsum("jri,ji->ir", trade, abroad),
        imports=(trade @ abroad[..., None]).sum(axis=(1, 2)),
        tariff_revenue=tariff_revenue(receipts, policy.tariff_by_use),
        demand=demand,
        receipts=receipts,
        trade=trade,
    )


def home_share(economy: Economy, policy: Policy, at: Allocation, market: Markets) -> Floats:
    """The part of a user's outlay that buys product r at home, `[j, r, u]`."""
    cheap = cheapness(economy, at.price).T[..., None]
    per_outlay = ratio(1, np.column_stack([at.output, at.income]))[:, None]
    return np.asarray(np.einsum("jrju->jru", policy.appeal) * market.demand * cheap * per_outlay)


def purchases(economy: Economy, policy: Policy, at: Allocation) -> Floats:
    """Every user's purchases before tariffs, `[j, r, i, u]`: the world's new table."""
    _, demand = ces_demand(economy, policy, at)
    flows = policy.appeal * demand[:, :, None, :]
    flows *= cheapness(economy, at.price)[:, :, None]
    flows[..., :-1] /= 1 + policy.tariff[..., INTERMEDIATE, None]
    flows[..., -1] /= 1 + policy.tariff[..., FINAL]
    return flows


def log_unit_cost(economy: Economy, policy: Policy, wage: Floats, market: Totals) -> Floats:
    """Cobb-Douglas in value added and the composite inputs, `[j, s]`."""
    # In the long run capital earns what it did in the table, which makes it grow as the real wage.
    real_wage = np.log(wage) - market.input_price[..., -1]
    capital = real_wage if policy.capital is None else np.log(policy.capital)
    value_added_price = np.log(wage) - economy.capital_share * capital
    return economy.labour_share * value_added_price[..., None] + market.input_price[..., :-1]


def household_income(economy: Economy, policy: Policy, wage: Floats, market: Totals) -> Floats:
    """Wages, tariff revenue and the deficit."""
    return wage * economy.labour + market.tariff_revenue + policy.deficit


def log_gap(left: Floats, right: Floats) -> Floats:
    """The relative gap between two sides of an equation, zero where both vanish."""
    tiny = np.finfo(float).tiny
    return np.asarray(np.log(left + tiny) - np.log(right + tiny))


def residuals(
    economy: Economy, policy: Policy, at: Allocation, market: Totals
) -> dict[str, Floats]:
    """The equilibrium conditions, each as a relative gap. Allocations may have a first axis.

    Given the others, balanced payments is the same as a clear labour market. Unlike it, it still
    determines the wage of a region that hardly trades.
    """
    inflow = market.exports.sum(axis=-1) + np.maximum(policy.deficit, 0)
    outflow = market.imports + np.maximum(-policy.deficit, 0)
    return {
        "zero profit": log_unit_cost(economy, policy, at.wage, market) - np.log(at.price),
        "goods market": log_gap(market.sales, at.output),
        "household budget": log_gap(household_income(economy, policy, at.wage, market), at.income),
        "balance of payments": log_gap(inflow, outflow),
    }
