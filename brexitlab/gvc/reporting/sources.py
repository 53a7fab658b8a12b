"""Where each region's gain or loss comes from, after Caliendo and Parro (2015).

The terms of trade and the volume of trade are their first-order terms. They add to welfare only
for small shocks, so the remainder is reported too.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from brexitlab.gvc.economics.equations import Economy, cheapness, cost_change
from brexitlab.gvc.solver.static import Equilibrium
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results import variable
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import cells_in

_MEANINGS = {
    "terms_of_trade": "Welfare from the prices of exports and imports",
    "volume_of_trade": "Welfare from the volume of imports that paid a tariff",
    "real_trade_costs": "Welfare from iceberg costs on imports",
    "welfare_remainder": "Welfare from higher-order terms, and from capital if there is any",
}


class Solved(NamedTuple):
    """A state's costs and its long run."""

    costs: TradeCosts
    equilibrium: Equilibrium


def sources_of_welfare(
    economy: Economy, start: Solved, ends: list[Solved], consumption: Floats, welfare: Floats
) -> dict[str, xr.Variable]:
    """Four parts that add up to `welfare`, in percent of the baseline's `consumption`."""
    terms = (_terms_of_trade, _volume_of_trade, _real_trade_costs)
    parts = [100 * np.array([f(economy, start, end) for end in ends]) / consumption for f in terms]
    return {
        f"{name}_long_run": variable(values, ("outcome", "region"), f"{meaning}, long run")
        for (name, meaning), values in zip(
            _MEANINGS.items(), [*parts, welfare - sum(parts)], strict=True
        )
    }


def _terms_of_trade(economy: Economy, start: Solved, end: Solved) -> Floats:
    """The baseline's exports less its imports, at the rise in each seller's price."""
    rise = end.equilibrium.allocation.price / start.equilibrium.allocation.price - 1
    dearer = np.einsum("jri,ir->ij", start.equilibrium.market.trade, rise)
    return np.asarray(dearer.sum(axis=1) - dearer.sum(axis=0))


def _volume_of_trade(economy: Economy, start: Solved, end: Solved) -> Floats:
    """The baseline's tariffs on the change in imports."""
    old, new = start.equilibrium, end.equilibrium
    duty_then, duty_now = (
        np.einsum("jriu,ujri->jri", start.costs.tariff, at.market.receipts) for at in (old, new)
    )
    inflation = (new.allocation.price / old.allocation.price).T
    return np.asarray((duty_now - duty_then * inflation).sum(axis=(1, 2)))


def _real_trade_costs(economy: Economy, start: Solved, end: Solved) -> Floats:
    """Each change in a log iceberg cost, times the logarithmic mean of spending before and after.

    With the baseline's spending alone, a prohibitive barrier would cost more than the whole flow.
    """
    differs = (start.costs.ntb != end.costs.ntb) | (start.costs.ntb_scale != end.costs.ntb_scale)
    cheap = [cheapness(economy, at.equilibrium.allocation.price) for at in (start, end)]
    saved, tiny = np.zeros(len(economy.regions)), np.finfo(float).tiny
    for cells in cells_in(differs[..., 0] | differs[..., 1]):
        power = 1 - economy.elasticity[cells.sector, None]
        old, new = (
            economy.spending[cells]
            * cost_change(economy, costs, cells) ** power
            * cheapnesses[cells[1:]][:, None]
            * at.market.demand[cells[:2]]
            + tiny
            for (costs, at), cheapnesses in zip((start, end), cheap, strict=True)
        )
        growth = abs(np.log(new) - np.log(old))
        mean = np.maximum(old, new) * ratio(-np.expm1(-growth), growth, otherwise=1)
        before, after = (at.costs.iceberg_change(economy, cells) for at in (start, end))
        np.add.at(saved, cells.importer, (mean * np.log(before / after)).sum(axis=1))
    return saved
