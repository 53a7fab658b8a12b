"""What ties a solution to its question: the labels, the table, and the scenario's barriers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from brexitlab.gvc.proof.markets import Stored, per_user, worst
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results.common import format_of
from brexitlab.scenario import Calendar, Scenario
from brexitlab.tables import Table
from brexitlab.tables.balancing import LEAST_VALUE_ADDED_SHARE
from brexitlab.trade_costs.proof import costs_again


def wrong_labels(
    result: xr.Dataset, calendar: Calendar, years: int, table: Table | None
) -> dict[str, bool]:
    """For each coordinate, whether it is anything else than the scenario's or the table's."""
    regions = table.regions if table else result["region"].to_numpy().tolist()
    labels: dict[str, Sequence[Any]] = {
        "state": calendar.states,
        "outcome": calendar.outcomes,
        "as_of": [vantage.label for vantage in calendar.vantages],
        "year": range(calendar.first, calendar.first + years),
        **dict.fromkeys(("region", "exporter", "importer"), regions),
    }
    if table is not None:
        labels["sector"] = table.sectors
        if format_of(result) > 1 or "sector_name" in result.coords:
            labels["sector_name"] = table.sector_names
    return {
        f"labels of {name}": name not in result.coords or result[name].values.tolist() != [*right]
        for name, right in labels.items()
    }


def gaps_from_question(stored: Stored, scenario: Scenario, table: Table) -> dict[str, float]:
    """How far the stored inputs are from those that the scenario, parameters and table give."""
    p = stored.parameters
    derived = costs_again(scenario, table, p.assumptions)
    costs = [
        (1 + rates) / (1 + getattr(derived, name)[state]) - 1
        for position, state in enumerate(scenario.states)
        for name, rates in stored.costs(position).items()
        if not np.array_equal(rates, getattr(derived, name)[state])
    ]
    flows, deficit = _table_gaps(stored, table.balance() if p.deficits == "ras" else table.repair())
    return {
        "elasticities are the parameters'": worst(stored.sigma / derived.elasticity - 1),
        "the table's tariffs are the question's": worst(stored.table_tariff - derived.table_tariff),
        "trade costs are the scenario's": max(map(worst, costs), default=0.0),
        "flows are the table's": flows,
        "deficits are the table's": worst(
            (stored.deficit - deficit * (p.deficits == "fixed")) / stored.table_output.sum(axis=1)
        ),
    }


def _table_gaps(stored: Stored, table: Table) -> tuple[float, Floats]:
    """The worst flow, against its buyer's outlay, and each region's imports less its exports."""
    regions, sectors = len(table.regions), len(table.sectors)
    inputs = table.intermediate.reshape(regions, sectors, regions, sectors)
    final = table.final_by_region.reshape(regions, sectors, regions, 1)
    output = (inputs.sum(axis=(2, 3)) + final.sum(axis=(2, 3))).reshape(regions, sectors)
    gaps, bought = [], np.empty(regions)
    for buyer in range(regions):
        paid = np.concatenate([inputs[:, :, buyer], final[:, :, buyer]], axis=2).swapaxes(0, 1)
        bought[buyer] = paid.sum()
        paid = paid * (1 + per_user(stored.table_tariff[buyer]))
        # A sector that cannot pay the tariffs on its inputs is given more final sales at home.
        costs = paid.sum(axis=(0, 1))[:-1]
        short = costs / (1 - LEAST_VALUE_ADDED_SHARE) - output[buyer]
        paid[:, buyer, -1] += np.where(costs > output[buyer], short, 0) * stored.table_tariff.any()
        outlay = np.append(output[buyer], paid[..., -1].sum())
        error = stored.spending[buyer] - paid
        gaps.append(worst(ratio(error, outlay, otherwise=error)))
    return max(gaps), bought - output.sum(axis=1)
