"""From solved nodes to the variables of a result."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.results import COMMON_VARIABLES, variable
from brexitlab.results.common import SOLUTION
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.solver.experiments import Solution
from brexitlab.trade_dsge.solver.ledger import Role
from brexitlab.welfare import percent_change

Variables = dict[str, xr.Variable]

_OF_GDP = "percentage points of GDP"
_GDP_UNITS = "home GDP = 100"
_REGION = ("region",)
_ROUTE = ("exporter", "importer")
_PAIR = ("region", "counterpart")
_INDUSTRY = ("region", "sector")
_FLOW = ("importer", "exporter", "sector", "use")


class _Series(NamedTuple):
    """A quantity that is reported along each history, under foresight and in the long run.

    With `prices` it is a basket, whose items are on the last axis, at the baseline's prices.
    """

    levels: Floats
    dims: tuple[str, ...]
    long_name: str
    units: str = "percent"
    prices: Floats | None = None

    def change(self, nodes: Indices, baseline: Indices) -> Floats:
        """From the baseline: in percent, or in points for a share of GDP. NaN for a zero flow."""
        new, old = self.levels[nodes], self.levels[baseline]
        if self.prices is not None:
            new, old = ((x * self.prices[baseline]).sum(axis=-1) for x in (new, old))
        if self.units == _OF_GDP:
            return np.asarray(100 * (new - old))
        return percent_change(new, np.where(old > 0, old, np.nan))


def _series(values: dict[str, Floats], calibration: Calibration) -> dict[str, _Series]:
    """The levels of everything in the paper's figures, by node."""
    size = len(calibration.accounts.regions)
    abroad = 1 - np.eye(size)

    def by_route(flows: Floats) -> Floats:
        return np.asarray(flows.reshape(len(flows), size, size, -1).sum(axis=3).swapaxes(1, 2))

    C, X, P, gdp = (values[k] for k in ("consumption", "investment", "consumer_price", "income"))
    volume = by_route(calibration.values["base_flow"] * values["demand"])
    value = by_route(values["revenue"])
    balance = (value - value.swapaxes(1, 2)) / gdp[:, :, None]
    quantities, prices = _expenditure(values)
    series = {
        "gdp_volume": _Series(quantities, _REGION, "GDP at baseline prices", prices=prices),
        "gdp": _Series(C + X, _REGION, "Real GDP"),
        "consumption": _Series(C, _REGION, "Real consumption"),
        "investment": _Series(X, _REGION, "Real investment"),
        "exports": _Series((volume * abroad).sum(axis=2), _REGION, "Real exports"),
        "imports": _Series((volume * abroad).sum(axis=1), _REGION, "Real imports"),
        "net_exports": _Series(balance.sum(axis=2), _REGION, "Net exports", _OF_GDP),
        "foreign_assets": _Series(values["bonds"] / gdp, _REGION, "Net foreign assets", _OF_GDP),
        "bilateral_trade": _Series(
            value / gdp.sum(axis=1)[:, None, None], _ROUTE, "Value of trade, before tariffs"
        ),
        "bilateral_volume": _Series(volume, _ROUTE, "Volume of trade"),
        "bilateral_net_exports": _Series(balance, _PAIR, "Bilateral net exports", _OF_GDP),
        "real_exchange_rate": _Series(
            P[:, None, :] / P[:, :, None], _PAIR, "Real exchange rate (a rise is a depreciation)"
        ),
    }
    if calibration.structure.export_margin:
        firms = by_route(values["participation"] * calibration.values["destination_share"])
        series["export_participation"] = _Series(firms, _ROUTE, "Number of exporters")
    if calibration.structure.sectors == 2:
        made = calibration.values["base_flow"].sum(axis=(0, 3)) > 0
        consumed = calibration.values["consumption_share"] > 0
        for name, levels in [
            ("output", made * values["output"]),
            ("employment", made * values["employment"]),
            ("investment", made * values["capital_formation"]),
            ("consumption", consumed * values["sector_consumption"]),
        ]:
            series[f"sector_{name}"] = _Series(levels, _INDUSTRY, f"Real {name} by sector")
    return series


def _expenditure(values: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The quantities and prices of consumption, investment, each sale and each purchase."""
    shipped, P = values["shipped"], values["consumer_price"]
    at_factory = values["revenue"] / shipped

    def items(*parts: Floats) -> Floats:
        return np.concatenate([part.reshape(*P.shape, -1) for part in parts], axis=2)

    return (
        items(values["consumption"], values["investment"], shipped.swapaxes(1, 2), -shipped),
        items(P, values.get("investment_price", P), at_factory.swapaxes(1, 2), at_factory),
    )


def paths(solution: Solution, calibration: Calibration, years: int) -> Variables:
    """Each series along the histories, under foresight and in the long run."""
    periods = np.minimum(np.arange(years), len(solution.baseline) - 1)
    groups = [
        solution.baseline[periods],
        solution.realised[:, periods],
        solution.foreseen[:, periods],
        np.array([solution.baseline_long_run]),
        solution.long_run,
    ]
    used = np.unique(np.concatenate([nodes.ravel() for nodes in groups]))
    baseline, realised, foreseen, at_rest, long_run = (used.searchsorted(n) for n in groups)
    values = {name: levels[used] for name, levels in solution.variables.items()}
    found = {}
    for name, series in _series(values, calibration).items():
        dims, title, units = ("outcome", *series.dims), series.long_name, series.units
        for suffix, nodes, remark in [("", realised, ""), ("_foresight", foreseen, ", foreseen")]:
            by_year = np.moveaxis(series.change(nodes, baseline), 1, -1)
            found[name + suffix] = variable(by_year, (*dims, "year"), title + remark, units)
        change = series.change(long_run, at_rest)
        found[f"{name}_long_run"] = variable(change, dims, f"{title}, long run", units)
    volume = found["bilateral_volume_long_run"]
    found["exports_to_partner_long_run"] = volume[:, 0, 1]
    found["imports_from_partner_long_run"] = volume[:, 1, 0]
    return found


def in_pounds(welfare: dict[str, Floats], p: TradeDSGEParameters) -> Variables:
    """Home's changes of welfare as present values, by the rule of footnote 14."""
    one_percent = p.annual_consumption / 100 * p.discount_factor / (1 - p.discount_factor)
    found = {}
    for name, percent in welfare.items():
        if name != "welfare_long_run":
            dims, title, _ = COMMON_VARIABLES[name]
            total = percent[:, 0] * one_percent
            found[f"{name}_pounds"] = variable(total, dims[0], f"{title}, present value", "GBP")
            found[f"{name}_pounds_per_person"] = variable(
                total / p.population, dims[0], f"{title}, present value per person", "GBP"
            )
    return found


def calibrated(calibration: Calibration) -> Variables:
    """The paper's Table 2(b), for the table and the targets that were given."""
    v, flows = calibration.values, calibration.accounts.flows
    rows: list[tuple[str, Floats, tuple[str, ...], str, str]] = [
        ("flows", flows.sum(axis=2), (*_FLOW[:2], "use"), "Calibrated purchases", _GDP_UNITS),
        ("labour", v["labour"], _REGION, "Labour endowment", _GDP_UNITS),
    ]
    one_sector = calibration.structure.sectors == 1
    place, flow = (_REGION, _FLOW[:2]) if one_sector else (_INDUSTRY, _FLOW)
    rows += [
        ("capital", v["base_capital"], place, "Calibrated capital", _GDP_UNITS),
        ("value_added_share", v["value_added_share"], place, "Value-added share", "1"),
        ("armington_share", v["armington_share"], flow, "Armington share", "1"),
    ]
    if one_sector:
        rows += [
            ("armington_elasticity", v["armington_elasticity"], (), "Armington elasticity", "1"),
            ("trade_elasticity", v["trade_elasticity"], (), "Long-run trade elasticity", "1"),
        ]
    else:
        ζ, ρ, dims = v["source_elasticity"], v["consumption_elasticity"], (*_INDUSTRY, "use")
        rows += [
            ("armington_elasticity", ζ, dims, "Armington elasticity", "1"),
            ("consumption_elasticity", ρ, (), "Elasticity between goods and services", "1"),
            ("consumption_share", v["consumption_share"], place, "Share of consumption", "1"),
            ("investment_share", v["investment_share"], place, "Share of investment", "1"),
        ]
    if calibration.structure.export_margin:
        σ, π = v["profit_dispersion"] / (v["variety_elasticity"] - 1), v["base_export_profit"]
        κ0, κ1 = π * v["entry_cost"], π * v["continuation_cost"]
        rows += [
            ("destination_share", v["destination_share"], flow, "Share of firms by market", "1"),
            ("productivity_dispersion", σ, _REGION, "Dispersion of log productivity", "1"),
            ("entry_cost", κ0, flow, "Cost of starting to export", _GDP_UNITS),
            ("continuation_cost", κ1, flow, "Cost of going on exporting", _GDP_UNITS),
        ]
    return {f"calibrated_{row[0]}": variable(*row[1:]) for row in rows}


def stored_solution(
    solution: Solution, calibration: Calibration, costs: dict[str, Floats]
) -> Variables:
    """Every solved node, and the inputs from which `proof` rebuilds its equations."""
    accounts = calibration.accounts
    roles = ", ".join(f"{role.value} {role.name.lower().replace('_', ' ')}" for role in Role)
    meanings = {
        "role": f"What the node is part of: {roles}",
        "parent": "The node inherited from",
        "chance": "Probability, given the parent",
        "period": "Years since the announcement",
        "state": "Position of the policy state",
    }
    found = {
        name: variable(values, "node", meanings[name], "1")
        for name, values in solution.nodes._asdict().items()
    }
    by_route = ("exporter_productivity", "participation", "incumbency_value", "shadow_price")
    for name in dict.fromkeys([*solution.unknowns, "bonds"]):
        values = solution.variables[name]
        dims = (_FLOW if name in by_route else _INDUSTRY)[: values.ndim - 1]
        title = f"{name.replace('_', ' ').capitalize()} at each node"
        found[name] = variable(values, ("node", *dims), title, "as in the equations")
    for name, values in costs.items():
        dims = ("state", *_FLOW[: values.ndim - 1])
        found[name] = variable(values, dims, f"{name.capitalize()} cost in each state", "1")
    dims = (*_FLOW[:2], "product")
    found["inputs"] = variable(accounts.intermediate, (*dims, "user"), "Inputs bought", _GDP_UNITS)
    found["final"] = variable(accounts.final, dims, "Final purchases", _GDP_UNITS)
    return {SOLUTION + name: values for name, values in found.items()}
