"""The world's flows, rebuilt from the stored table, trade costs, prices and outlays."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats, ratio

FLOW = ("importer", "sector", "exporter")
_NUMBERS_AT_A_TIME = 6e6


class World(NamedTuple):
    """The unknowns as stored and what agents do when faced with them, after one axis of cases."""

    wage: Floats
    price: Floats
    output: Floats
    income: Floats
    composite: Floats  # the price of each sector's inputs, to the power of their share
    consumer_price: Floats
    trade: Floats  # sellers' receipts, [exporter, importer, sector]
    revenue: Floats


class Buyer(NamedTuple):
    """One importer in one state, `[sector, exporter, user]`."""

    iceberg: Floats  # over the table's
    tariff: Floats
    weight: Floats  # an origin's share in the table, times its change in cost to the 1 - sigma


def worst(gaps: Any) -> float:
    """The largest size. What cannot be computed is infinite."""
    return float(np.nan_to_num(np.max(np.abs(gaps), initial=0.0), nan=np.inf, posinf=np.inf))


def per_user(by_use: Floats) -> Floats:
    """From `[sector, exporter, use]` to `[sector, exporter, user]`."""
    return by_use[..., [0] * len(by_use) + [1]]


class Stored:
    """A result's solution, and the economy that it describes."""

    def __init__(self, result: xr.Dataset, parameters: GVCParameters) -> None:
        self.result, self.parameters = result, parameters
        self.capital_share = parameters.capital_share * (parameters.variant == "capital")
        self.sigma = result["armington_elasticity"].to_numpy()
        self.spending = self.read("spending", *FLOW, "user")
        self.table_tariff = self.read("table_tariff", *FLOW, "use")
        self.deficit = self.read("deficit", "region")
        self.table_output: Any = sum(
            (paid / (1 + per_user(tariff))).sum(axis=2).T
            for paid, tariff in zip(self.spending, self.table_tariff, strict=True)
        )
        product = self.spending.sum(axis=2)
        outlay = np.column_stack([self.table_output, product[..., -1].sum(axis=1)])
        self.share = ratio(product, outlay[:, None])
        self.labour_share = 1 - self.share.sum(axis=1)[:, :-1]
        self.labour = (self.labour_share * self.table_output).sum(axis=1)

    def read(self, name: str, *dims: str) -> Any:
        """A part of the solution, with its axes in this order."""
        return self.result[f"solution_{name}"].transpose(*dims).to_numpy()

    def unknowns(self, prefix: str, cases: str) -> list[Floats]:
        """Wages, prices, output and incomes, by state or by node."""
        by_sector = {"wage": (), "price": ("sector",), "output": ("sector",), "income": ()}
        return [self.read(prefix + key, cases, "region", *more) for key, more in by_sector.items()]

    @cached_property
    def shocked(self) -> Any:
        """The positions of the flows whose costs are listed; None if they are not positions."""
        listed = self.read("shocked_flow", "shocked_flow")
        flows = np.arange(self.table_tariff.size // 2)
        found = flows[np.isin(flows, listed)]
        return found if np.array_equal(found, listed) else None

    def costs(self, state: int) -> dict[str, Floats]:
        """A state's tariff and two kinds of non-tariff barrier on every flow, by use."""
        shape = self.table_tariff.shape
        found = {"tariff": self.table_tariff.copy(), "ntb": np.zeros(shape)}
        found["ntb_scale"] = np.zeros(shape)
        for name, rates in found.items():
            rates.reshape(-1, 2)[self.shocked] = self.read(name, "state", "shocked_flow", "use")[
                state
            ]
        return found

    def buyers(self, state: int) -> Iterator[Buyer]:
        """Each importer in turn."""
        costs, sigma = self.costs(state), self.sigma[:, None, None]
        for buyer, paid in enumerate(self.spending):
            tariff, ntb, ntb_scale = (per_user(rates[buyer]) for rates in costs.values())
            old_gross, iceberg = 1 + per_user(self.table_tariff[buyer]), 1 + ntb
            if ntb_scale.any():
                # One over the implied cost d, which can be too large to hold.
                with np.errstate(over="ignore"):
                    kept = ratio(paid, paid[:, [buyer]], otherwise=1) ** (1 / (sigma - 1))
                melted = 1 - np.minimum(kept * old_gross, 1)
                iceberg *= 1 + melted * self.parameters.ntb_share * ntb_scale
            appeal = (iceberg * (1 + tariff) / old_gross) ** (1 - sigma)
            yield Buyer(iceberg, tariff, ratio(paid, paid.sum(axis=1, keepdims=True)) * appeal)

    def worlds(self, state: int, unknowns: list[Floats], cases: Any) -> Iterator[tuple[Any, World]]:
        """Some cases that are all in one state, a few at a time."""
        size = max(int(_NUMBERS_AT_A_TIME / self.table_tariff[..., 0].size), 16)
        kept = list(self.buyers(state)) if len(cases) > size else None
        for first in range(0, len(cases), size):
            some = cases[first : first + size]
            yield some, self._world(kept or self.buyers(state), *(x[some] for x in unknowns))

    def _world(
        self, buyers: Any, wage: Floats, price: Floats, output: Floats, income: Floats
    ) -> World:
        power = 1 - self.sigma[:, None, None]
        cheap = price.transpose(2, 0, 1) ** power  # [sector, case, exporter]
        outlay = np.concatenate([output, income[..., None]], axis=2)
        composite, revenue = np.empty(outlay.shape), np.empty(wage.shape)
        trade = np.empty((len(self.labour), *cheap.shape))
        for j, (_, tariff, weight) in enumerate(buyers):
            share = self.share[j][:, None]
            total = np.where(share > 0, cheap @ weight, 1)
            composite[:, j] = np.exp((share / power * np.log(total)).sum(axis=0))
            per_weight = share * outlay[:, j] / total
            net = (weight / (1 + tariff)).swapaxes(1, 2)
            trade[j] = cheap * (per_weight @ net)
            duty = per_weight @ (net * tariff.swapaxes(1, 2)) if tariff.any() else 0
            revenue[:, j] = (cheap * duty).sum(axis=(0, 2))
        trade = trade.transpose(2, 3, 0, 1)
        composite, consumer_price = composite[..., :-1], composite[..., -1]
        return World(wage, price, output, income, composite, consumer_price, trade, revenue)

    def gaps(self, world: World, capital: Floats) -> dict[str, float]:
        """The conditions of a year's equilibrium, at their worst."""
        wage_bill, value_added = world.wage * self.labour, self.labour_share * world.output
        factor_price = world.wage / capital**self.capital_share
        unit_cost = factor_price[..., None] ** self.labour_share * world.composite
        # Output is the scale of a region's accounts, in which a small wage bill is a difference.
        size = world.output.sum(axis=2)
        sales, bilateral = world.trade.sum(axis=2), world.trade.sum(axis=3)
        net_imports = bilateral.sum(axis=1) - bilateral.sum(axis=2)
        earned = value_added.sum(axis=(1, 2)) + world.revenue.sum(axis=1)
        gaps = {
            "zero profit": unit_cost / world.price - 1,
            "goods market": (sales - world.output) / (world.output + 1e-12 * size[..., None]),
            "labour market": (value_added.sum(axis=2) - wage_bill) / size,
            "household budget": (wage_bill + world.revenue + self.deficit) / world.income - 1,
            "balance of payments": (net_imports - self.deficit) / size,
            "Walras's law": earned / world.income.sum(axis=1) - 1,
            "numeraire": wage_bill.sum(axis=1) / self.labour.sum() - 1,
        }
        return {name: worst(gap) for name, gap in gaps.items()}
