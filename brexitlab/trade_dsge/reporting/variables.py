"""From solved nodes to the variables of a result."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.results import COMMON_VARIABLES, variable
from brexitlab.trade_dsge.economics.calibration import Calibration
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.solver.experiments import Solution
from brexitlab.welfare import percent_change

Variables = dict[str, xr.Variable]
Values = dict[str, Floats]

_OF_GDP = "percentage points of GDP"
_REGION = ("region",)
_ROUTE = ("exporter", "importer")
_PAIR = ("region", "counterpart")
_INDUSTRY = ("region", "sector")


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


def _by_route(flows: Floats) -> Floats:
    """By node, exporter and importer."""
    return np.asarray(flows.reshape(*flows.shape[:3], -1).sum(axis=3).swapaxes(1, 2))


def _totals(values: Values, calibration: Calibration, groups: Floats) -> dict[str, _Series]:
    """The common series of groups of regions, whose trade among themselves is left out."""
    C, X = (values[name] @ groups.T for name in ("consumption", "investment"))
    volume = _by_route(calibration.values["base_flow"] * values["demand"])
    exports, imports = (
        ((flows @ (1 - groups.T)) * groups.T).sum(axis=1)
        for flows in (volume, volume.swapaxes(1, 2))
    )
    quantities, prices = _expenditure(values)
    baskets = (groups[:, :, None] * quantities[:, None]).reshape(*C.shape, -1)
    return {
        "gdp": _Series(C + X, _REGION, "Real GDP"),
        "gdp_volume": _Series(
            baskets, _REGION, "GDP at baseline prices", prices=prices.reshape(len(C), 1, -1)
        ),
        "consumption": _Series(C, _REGION, "Real consumption"),
        "investment": _Series(X, _REGION, "Real investment"),
        "exports": _Series(exports, _REGION, "Real exports"),
        "imports": _Series(imports, _REGION, "Real imports"),
    }


def _details(values: Values, calibration: Calibration) -> dict[str, _Series]:
    """The levels of everything else in the paper's figures, by node."""
    P, gdp = values["consumer_price"], values["income"]
    volume = _by_route(calibration.values["base_flow"] * values["demand"])
    value = _by_route(values["revenue"])
    balance = (value - value.swapaxes(1, 2)) / gdp[:, :, None]
    partner = calibration.accounts.geography.membership[1]
    series = {
        "exports_to_partner": _Series(volume[:, 0] @ partner, (), "Real exports to the partner"),
        "imports_from_partner": _Series(
            volume[:, :, 0] @ partner, (), "Real imports from the partner"
        ),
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
        firms = _by_route(values["participation"] * calibration.values["destination_share"])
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


def _expenditure(values: Values) -> tuple[Floats, Floats]:
    """The quantities and prices of consumption, investment, each sale and each purchase."""
    shipped, P = values["shipped"], values["consumer_price"]
    at_factory = values["revenue"] / shipped

    def items(*parts: Floats) -> Floats:
        return np.concatenate([part.reshape(*P.shape, -1) for part in parts], axis=2)

    return (
        items(values["consumption"], values["investment"], shipped.swapaxes(1, 2), -shipped),
        items(P, values.get("investment_price", P), at_factory.swapaxes(1, 2), at_factory),
    )


def paths(
    solution: Solution, calibration: Calibration, years: int, groups: Floats | None = None
) -> Variables:
    """Each series along the histories, under foresight and in the long run.

    For `groups` of regions there are the common series alone.
    """
    periods = np.minimum(np.arange(years), len(solution.baseline) - 1)
    wanted = [
        solution.baseline[periods],
        solution.realised[:, periods],
        solution.foreseen[:, periods],
        np.array([solution.baseline_long_run]),
        solution.long_run,
    ]
    used = np.unique(np.concatenate([nodes.ravel() for nodes in wanted]))
    baseline, realised, foreseen, at_rest, long_run = (used.searchsorted(n) for n in wanted)
    values = {name: levels[used] for name, levels in solution.variables.items()}
    if groups is None:
        alone = np.eye(len(calibration.accounts.regions))
        reported = _totals(values, calibration, alone) | _details(values, calibration)
    else:
        reported = _totals(values, calibration, groups)
    found = {}
    for name, series in reported.items():
        dims, title, units = ("outcome", *series.dims), series.long_name, series.units
        histories = [("", realised, ""), ("_foresight", foreseen, ", foreseen")]
        for suffix, nodes, remark in histories if series.dims else []:  # home's totals have no path
            by_year = np.moveaxis(series.change(nodes, baseline), 1, -1)
            found[name + suffix] = variable(by_year, (*dims, "year"), title + remark, units)
        change = series.change(long_run, at_rest)
        found[f"{name}_long_run"] = variable(change, dims, f"{title}, long run", units)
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
