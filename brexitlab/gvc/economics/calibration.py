"""From a table to an economy that reproduces it exactly."""

import numpy as np

from brexitlab.errors import InputError
from brexitlab.gvc.economics.equations import Economy
from brexitlab.gvc.parameters import GVCParameters
from brexitlab.numerics.arrays import Floats
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.tables.balancing import LEAST_VALUE_ADDED_SHARE
from brexitlab.trade_costs.elasticities import elasticities_on
from brexitlab.trade_costs.flows import add_tariffs, purchases_in


def calibrate(table: Table, tariff: Floats, parameters: GVCParameters) -> tuple[Economy, list[str]]:
    """The economy of a repaired table that contains `tariff`, and notes on what was assumed.

    The table's flows are before tariffs. Its value added includes taxes on products, so the
    tariffs on a sector's inputs come out of that and the rest is wages.
    """
    elasticity, notes = elasticities_on(table, parameters.assumptions)
    spending = purchases_in(table)
    bilateral = spending @ np.ones(spending.shape[-1])
    output = bilateral.sum(axis=0).T.copy()
    deficit = bilateral.sum(axis=(1, 2)) - output.sum(axis=1)
    if parameters.deficits != "fixed":
        _require_two_way_trade(table, bilateral.sum(axis=1))
    if tariff.any():
        add_tariffs(spending, tariff)
        notes += _make_room_for_tariffs(table, spending, output)
    economy = Economy(
        table.regions,
        table.sectors,
        spending,
        tariff,
        elasticity,
        parameters.ntb_share,
        output,
        deficit,
        parameters.capital_share if parameters.variant == "capital" else 0.0,
    )
    if idle := [table.regions[region] for region in np.flatnonzero(economy.final_spending <= 0)]:
        raise InputError(
            f"{table.name}: there is no final demand in {listed(idle)}, and so no welfare to "
            "measure. Aggregate such a region with another."
        )
    return economy, notes


def _require_two_way_trade(table: Table, trade: Floats) -> None:
    abroad = (trade > 0) & ~np.eye(len(trade), dtype=bool)
    one_way = np.flatnonzero(abroad.any(axis=0) != abroad.any(axis=1))
    if one_way.size:
        raise InputError(
            f"{table.name}: {listed([table.regions[at] for at in one_way])} can never balance "
            "trade, having only imports or only exports. Aggregate such a region with another, or "
            'use deficits="fixed".'
        )


def _make_room_for_tariffs(table: Table, spending: Floats, output: Floats) -> list[str]:
    """Where tariffs would leave no wages, raise output and final demand at home, in place."""
    inputs = spending.sum(axis=(1, 2))[:, :-1]
    region, sector = short = np.nonzero(inputs > output)
    shortfall = inputs[short] / (1 - LEAST_VALUE_ADDED_SHARE) - output[short]
    output[short] += shortfall
    spending[region, sector, region, -1] += shortfall
    labels = [f"{table.regions[j]}_{table.sectors[s]}" for j, s in zip(*short, strict=True)]
    note = (
        f"Tariffs on inputs exceed value added in {listed(labels, most=3)}, so output and final "
        f"demand at home were raised to cover them ({shortfall.sum() / output.sum():.2g} of world "
        "output)."
    )
    return [note] if labels else []
