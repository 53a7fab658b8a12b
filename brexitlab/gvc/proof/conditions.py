"""Proof that a result is an equilibrium, from its own numbers and by none of the solver's code.

Each state's flows are rebuilt from the table, the trade costs and the reported prices and outlays.
The markets must then clear, and every reported variable must follow from those flows.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results import Condition, parameters_of, scenario_of
from brexitlab.scenario import Calendar
from brexitlab.tables import Table

EQUILIBRIUM_TOLERANCE = 1e-9  # relative
REPORT_TOLERANCE = 1e-7  # percentage points (of the world's wage bill, for sums of money)


class _World(NamedTuple):
    """One state: the unknowns as stored, and what agents do when faced with them."""

    wage: Floats
    price: Floats
    output: Floats
    income: Floats
    unit_cost: Floats
    consumer_price: Floats
    trade: Floats  # sellers' receipts, [exporter, importer, sector]
    revenue: Floats
    value_added: Floats


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each equilibrium condition at its worst over states, and each variable's tie to them."""
    parameters = parameters_of(result)
    calendar = scenario_of(result).calendar()
    table_output, labour = _table_totals(result)
    worlds = [
        _rebuild(result, state, table_output, parameters["ntb_share"])
        for state in range(result.sizes["state"])
    ]
    deficit = result["solution_deficit"].to_numpy()
    gaps = [_equilibrium_gaps(world, labour, deficit) for world in worlds]
    found = {
        name: Condition(_worst([state[name] for state in gaps]), EQUILIBRIUM_TOLERANCE)
        for name in gaps[0]
    }
    expected = {
        **_static_variables(worlds, calendar, labour),
        **_history_variables(worlds, calendar, labour, parameters, result.sizes["year"]),
        "probability": calendar.probability,
    }
    for name, values in expected.items():
        in_money = name.startswith("baseline_")
        scale = labour.sum() / 100 if in_money else np.maximum(abs(values), 1)
        found[name] = Condition(
            _worst((result[name].to_numpy() - values) / scale), REPORT_TOLERANCE
        )
    found["probabilities sum to one"] = _probability_condition(result, calendar)
    found["no investment"] = Condition(float(result["investment"].notnull().sum()), 0.5)
    return found


def _worst(gaps: Any) -> float:
    return float(np.nan_to_num(np.max(np.abs(gaps)), nan=np.inf, posinf=np.inf))


def _per_user(by_use: Floats) -> Floats:
    """From `[sector, exporter, use]` to `[sector, exporter, user]`."""
    return by_use[..., [0] * len(by_use) + [1]]


def _table_totals(result: xr.Dataset) -> tuple[Floats, Floats]:
    """The table's output by region and sector, and its wage bill by region."""
    spending = result["solution_spending"].to_numpy()
    tariffs = result["solution_table_tariff"].to_numpy()
    output = np.zeros((result.sizes["region"], result.sizes["sector"]))
    for paid, tariff in zip(spending, tariffs, strict=True):
        output += (paid / (1 + _per_user(tariff))).sum(axis=2).T
    return output, output.sum(axis=1) - spending[..., :-1].sum(axis=(1, 2, 3))


def _costs(result: xr.Dataset, state: int) -> Iterator[tuple[Floats, ...]]:
    """For each importer, by user: the table's tariff, the state's, and the two kinds of NTB."""
    table_tariff = result["solution_table_tariff"].to_numpy()
    tariff, ntb, ntb_scale = table_tariff.copy(), *np.zeros((2, *table_tariff.shape))
    shocked = result["solution_shocked_flow"].to_numpy()
    for costs, name in [(tariff, "tariff"), (ntb, "ntb"), (ntb_scale, "ntb_scale")]:
        costs.reshape(-1, 2)[shocked] = result[f"solution_{name}"].to_numpy()[state]
    for importer in zip(table_tariff, tariff, ntb, ntb_scale, strict=True):
        yield tuple(map(_per_user, importer))


def _rebuild(result: xr.Dataset, state: int, table_output: Floats, ntb_share: float) -> _World:
    wage, price, output, income = (
        result[f"solution_{name}"].to_numpy()[state]
        for name in ("wage", "price", "output", "income")
    )
    sigma = result["armington_elasticity"].to_numpy()[:, None, None]
    spending = result["solution_spending"].to_numpy()
    rows = []
    for buyer, (old_tariff, tariff, ntb, ntb_scale) in enumerate(_costs(result, state)):
        paid = spending[buyer]
        iceberg = 1 + ntb
        if ntb_scale.any():
            # One over the implied cost d, which can be too large to hold.
            with np.errstate(over="ignore"):
                kept = ratio(paid, paid[:, [buyer]], otherwise=1) ** (1 / (sigma - 1)) * (
                    1 + old_tariff
                )
            iceberg *= 1 + (1 - np.minimum(kept, 1)) * ntb_share * ntb_scale
        delivered = price.T[:, :, None] * iceberg * (1 + tariff) / (1 + old_tariff)
        product = paid.sum(axis=1, keepdims=True)
        weight = ratio(paid, product) * delivered ** (1 - sigma)
        total = weight.sum(axis=1, keepdims=True)
        price_index = np.where(product > 0, total, 1) ** (1 / (1 - sigma))
        share = ratio(product, np.append(table_output[buyer], product[..., -1].sum()))
        receipts = ratio(weight, total) * share * np.append(output[buyer], income[buyer])
        receipts /= 1 + tariff
        labour_share = 1 - share.sum(axis=(0, 1))[:-1]
        composite = np.prod(price_index**share, axis=(0, 1))
        rows.append(
            (
                wage[buyer] ** labour_share * composite[:-1],
                composite[-1],
                receipts.sum(axis=2),
                (tariff * receipts).sum(),
                labour_share * output[buyer],
            )
        )
    cost, consumer_price, trade, revenue, value_added = map(np.array, zip(*rows, strict=True))
    trade = trade.transpose(2, 0, 1)
    return _World(wage, price, output, income, cost, consumer_price, trade, revenue, value_added)


def _equilibrium_gaps(world: _World, labour: Floats, deficit: Floats) -> dict[str, float]:
    wage_bill = world.wage * labour
    # Output is the scale of a region's accounts, in which a small wage bill is a difference.
    size = world.output.sum(axis=1)
    sales = world.trade.sum(axis=1)
    bilateral = world.trade.sum(axis=2)
    net_imports = bilateral.sum(axis=0) - bilateral.sum(axis=1)
    gaps = {
        "zero profit": world.unit_cost / world.price - 1,
        "goods market": (sales - world.output) / (world.output + 1e-12 * size[:, None]),
        "labour market": (world.value_added.sum(axis=1) - wage_bill) / size,
        "household budget": (wage_bill + world.revenue + deficit) / world.income - 1,
        "balance of payments": (net_imports - deficit) / size,
        "Walras's law": (world.value_added.sum() + world.revenue.sum()) / world.income.sum() - 1,
        "numeraire": wage_bill.sum() / labour.sum() - 1,
    }
    return {name: _worst(gap) for name, gap in gaps.items()}


def _percent(levels: Any, start: int) -> Floats:
    """Changes from the start state, for levels listed by state. A zero that stays is no change."""
    levels = np.asarray(levels)
    return 100 * (ratio(levels, levels[start], otherwise=1) - 1)


def _real_levels(worlds: list[_World], start: int, labour: Floats) -> dict[str, Floats]:
    """Real quantities by state. Trade is at the start state's factory-gate prices."""
    volume = np.array(
        [(w.trade * (worlds[start].price / w.price)[:, None]).sum(axis=2) for w in worlds]
    )
    foreign = volume * (1 - np.eye(len(labour)))
    return {
        "consumption": np.array([w.income / w.consumer_price for w in worlds]),
        "gdp": np.array([(w.wage * labour + w.revenue) / w.consumer_price for w in worlds]),
        "exports": foreign.sum(axis=2),
        "imports": foreign.sum(axis=1),
        "volume": volume,
    }


def _static_variables(
    worlds: list[_World], calendar: Calendar, labour: Floats
) -> dict[str, Floats]:
    start, base = calendar.start, worlds[calendar.start]
    ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    real = _real_levels(worlds, start, labour)
    long_run = {
        "welfare": real["consumption"],
        "consumption": real["consumption"],
        "gdp": real["gdp"],
        "wage": [w.wage for w in worlds],
        "real_wage": [w.wage / w.consumer_price for w in worlds],
        "consumer_price": [w.consumer_price for w in worlds],
        "price": [w.price for w in worlds],
        "output": [w.output / w.price for w in worlds],
        "bilateral_trade": [w.trade.sum(axis=2) for w in worlds],
        "sector_trade": [w.trade for w in worlds],
    }
    value_added = _percent([w.output for w in worlds], start)  # a fixed share of output
    base_gdp = base.wage * labour + base.revenue
    return {
        **{f"{name}_long_run": _percent(level, start)[ends] for name, level in long_run.items()},
        "real_income": _percent(real["consumption"], start),
        "real_gdp": _percent(real["gdp"], start),
        "trade_volume": _percent(real["volume"], start),
        "value_added": value_added,
        "value_added_long_run": value_added[ends],
        "tariff_revenue_long_run": np.array(
            [100 * (worlds[end].revenue - base.revenue) / base_gdp for end in ends]
        ),
        "baseline_gdp": base_gdp,
        "baseline_consumption": base.income,
        "baseline_output": base.output,
        "baseline_value_added": base.value_added,
        "baseline_tariff_revenue": base.revenue,
        "baseline_bilateral_trade": base.trade.sum(axis=2),
        "baseline_sector_trade": base.trade,
    }


def _history_variables(
    worlds: list[_World], calendar: Calendar, labour: Floats, parameters: dict[str, Any], years: int
) -> dict[str, Floats]:
    """Paths and welfare. Expected utility comes from the Bellman equation, solved backwards."""
    beta, gamma = parameters["discount_factor"], parameters["risk_aversion"]
    real = _real_levels(worlds, calendar.start, labour)
    consumption = real["consumption"] / real["consumption"][calendar.start]

    def utility(level: Floats) -> Floats:
        return np.log(level) if gamma == 1 else np.expm1((1 - gamma) * np.log(level)) / (1 - gamma)

    def equivalent(value: Any) -> Floats:
        value = np.asarray(value)
        return np.asarray(
            np.exp(value if gamma == 1 else np.log1p((1 - gamma) * value) / (1 - gamma))
        )

    def worth(path: Floats) -> Floats:
        value = utility(path[-1])
        for level in path[-2::-1]:
            value = (1 - beta) * utility(level) + beta * value
        return value

    flow = (1 - beta) * utility(consumption)
    values = [np.linalg.solve(np.eye(len(flow)) - beta * calendar.tail, flow)]
    for period in reversed(range(calendar.settled)):
        values.insert(0, flow + beta * calendar.transition(period) @ values[0])

    expected, riskless = [], []
    for _, path in calendar.vantages:
        period = max(len(path) - 1, 0)
        chances = np.eye(len(flow))[path[-1]] if path else calendar.initial
        expected.append(chances @ values[min(period, calendar.settled)])
        means = []
        for ahead in range(int(np.log(1e-13) / np.log(beta)) + 2):
            means.append(chances @ consumption)
            chances, before = chances @ calendar.transition(period + ahead), chances
            if period + ahead >= calendar.settled and np.array_equal(chances, before):
                break
        riskless.append(worth(np.array(means)))

    histories = np.array([calendar.history(outcome, years) for outcome in calendar.outcomes])
    realised = equivalent([worth(consumption[history]) for history in histories])
    return {
        **{
            name: _percent(real[name], calendar.start)[histories].transpose(0, 2, 1)
            for name in ("consumption", "gdp", "exports", "imports")
        },
        "welfare_realised": 100 * (realised - 1),
        "welfare_expected": 100 * (equivalent(expected) - 1),
        "uncertainty_realised": np.zeros_like(realised),
        "uncertainty_expected": 100 * (equivalent(expected) / equivalent(riskless) - 1),
    }


def _probability_condition(result: xr.Dataset, calendar: Calendar) -> Condition:
    """The outcomes exhaust the future, unless each is a certain experiment of its own."""
    chances = result["probability"].to_numpy()
    total = chances if calendar.separate else chances.sum()
    return Condition(_worst(total - 1), EQUILIBRIUM_TOLERANCE)
