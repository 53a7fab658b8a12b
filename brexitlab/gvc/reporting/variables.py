"""The model's own variables: findings for every region and sector, and the solution behind them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from brexitlab.gvc.economics.equations import Economy
from brexitlab.gvc.solver.static import Equilibrium
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results import variable
from brexitlab.scenario import Calendar
from brexitlab.tables import Table
from brexitlab.trade_costs.costs import TradeCosts

_REGION = ("region",)
_SECTOR = ("region", "sector")
_PAIR = ("exporter", "importer")
_FLOW = ("importer", "sector", "exporter")


class Levels(NamedTuple):
    """What is reported of an equilibrium. Money is in the table's unit, at current prices."""

    wage: Floats
    consumer_price: Floats
    price: Floats
    output: Floats
    income: Floats
    gdp: Floats
    tariff_revenue: Floats
    trade: Floats  # before tariffs, [exporter, importer, sector]

    @classmethod
    def by_state(cls, economy: Economy, equilibria: Sequence[Equilibrium]) -> "Levels":
        """The levels of several equilibria, with the state as a first axis."""
        rows = [
            (
                at.wage,
                np.exp(market.input_price[:, -1]),
                at.price,
                at.output,
                at.income,
                at.wage * economy.labour + market.tariff_revenue,
                market.tariff_revenue,
                market.trade.transpose(2, 0, 1),
            )
            for at, market, *_ in equilibria
        ]
        return cls(*map(np.array, zip(*rows, strict=True)))


def money_of(table: Table) -> str:
    """The unit of the table's flows."""
    return f"{table.unit} {table.currency}".strip() or "the table's unit"


def change(levels: Floats, start: int) -> Floats:
    """Each state's level over the start state's. A zero stays zero, and counts as unchanged."""
    return ratio(levels, levels[start], otherwise=1)


def findings(
    economy: Economy, levels: Levels, calendar: Calendar, *, money: str
) -> dict[str, xr.Variable]:
    """Changes from the start state, and its levels in `money`."""
    start = calendar.start
    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]

    def by_state(values: Floats, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        return variable(100 * (change(values, start) - 1), ("state", *dims), meaning)

    def long_run(values: Floats, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        percent = by_state(values, dims, meaning).data[ends]
        return variable(percent, ("outcome", *dims), f"{meaning}, long run")

    def baseline(values: Floats, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        return variable(values[start].copy(), dims, f"{meaning}, baseline", money)

    deflator = levels.consumer_price
    bilateral = levels.trade.sum(axis=3)
    volume = np.einsum("xijr,xir->xij", levels.trade, levels.price[start] / levels.price)
    revenue = 100 * (levels.tariff_revenue - levels.tariff_revenue[start]) / levels.gdp[start]
    return {
        "real_income": by_state(levels.income / deflator, _REGION, "Real income"),
        "real_gdp": by_state(levels.gdp / deflator, _REGION, "Real GDP"),
        # Value added is a fixed share of the value of output, so the two change alike.
        "value_added": by_state(levels.output, _SECTOR, "Value added"),
        "trade_volume": by_state(volume, _PAIR, "Trade at baseline prices"),
        "real_income_long_run": long_run(levels.income / deflator, _REGION, "Real income"),
        "wage_long_run": long_run(levels.wage, _REGION, "Wage"),
        "real_wage_long_run": long_run(levels.wage / deflator, _REGION, "Real wage"),
        "consumer_price_long_run": long_run(deflator, _REGION, "Consumer prices"),
        "price_long_run": long_run(levels.price, _SECTOR, "Producer price"),
        "output_long_run": long_run(levels.output / levels.price, _SECTOR, "Real output"),
        "value_added_long_run": long_run(levels.output, _SECTOR, "Value added"),
        "bilateral_trade_long_run": long_run(bilateral, _PAIR, "Value of trade"),
        "sector_trade_long_run": long_run(levels.trade, (*_PAIR, "sector"), "Value of trade"),
        "tariff_revenue_long_run": variable(
            revenue[ends],
            ("outcome", "region"),
            "Change in tariff revenue, long run",
            "percent of baseline GDP",
        ),
        "baseline_gdp": baseline(levels.gdp, _REGION, "GDP"),
        "baseline_consumption": baseline(levels.income, _REGION, "Final spending"),
        "baseline_tariff_revenue": baseline(levels.tariff_revenue, _REGION, "Tariff revenue"),
        "baseline_output": baseline(levels.output, _SECTOR, "Output"),
        "baseline_value_added": baseline(
            economy.labour_share * levels.output, _SECTOR, "Value added"
        ),
        "baseline_bilateral_trade": baseline(bilateral, _PAIR, "Value of trade"),
        "baseline_sector_trade": baseline(levels.trade, (*_PAIR, "sector"), "Value of trade"),
        "armington_elasticity": variable(economy.elasticity, "sector", "Armington elasticity", "1"),
    }


def stored_solution(
    economy: Economy, levels: Levels, costs: Sequence[TradeCosts], deficit: Floats, *, money: str
) -> dict[str, xr.Variable]:
    """What `check` needs. Trade costs are listed only for the flows that some state changes."""
    changed = [state.differs_from(economy.tariff) for state in dict.fromkeys(costs)]
    shocked = np.flatnonzero(np.any(changed, axis=0))

    def listed(name: str, meaning: str) -> xr.Variable:
        values: ArrayLike = [getattr(state, name).reshape(-1, 2)[shocked] for state in costs]
        return variable(values, ("state", "shocked_flow", "use"), meaning, "1")

    variables = {
        "spending": variable(economy.spending, (*_FLOW, "user"), "Spending in the table", money),
        "table_tariff": variable(economy.tariff, (*_FLOW, "use"), "Tariffs in the table", "1"),
        "shocked_flow": variable(
            shocked, "shocked_flow", "Position among importer by sector by exporter", "1"
        ),
        "tariff": listed("tariff", "Tariff"),
        "ntb": listed("ntb", "Rise of the iceberg cost factor"),
        "ntb_scale": listed("ntb_scale", "Rise of the implied non-tariff barrier"),
        "deficit": variable(deficit, "region", "Trade deficit", money),
        "wage": variable(levels.wage, ("state", *_REGION), "Wage over the table's", "1"),
        "price": variable(levels.price, ("state", *_SECTOR), "Price over the table's", "1"),
        "output": variable(levels.output, ("state", *_SECTOR), "Value of output", money),
        "income": variable(levels.income, ("state", *_REGION), "Final spending", money),
    }
    return {f"solution_{name}": values for name, values in variables.items()}
