"""Steinberg (2017): Tables 2, 3, 5 and 6 and the figures in the text, with his accounting."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr

from brexitlab.scenario import load_scenario
from brexitlab.tables import Table, read_table
from brexitlab.trade_dsge import TradeDSGE

Figures = Iterator[tuple[str, float]]

_REGIONS = {"GBR": "UK", "EU27": "EU", "ROW": "RW"}
# Each row of Table 5, with its variant and scenario.
_ROWS = {
    "Baseline": ("baseline", "steinberg2017"),
    "Static export participation": ("static_participation", "steinberg2017"),
    "No extensive margin": ("no_extensive_margin", "steinberg2017"),
    "Multi-sector": ("multi_sector", "steinberg2017_sectors"),
    "Multi-sector with frictions": ("multi_sector_frictions", "steinberg2017_sectors"),
    "More likely hard Brexit": ("baseline", "steinberg2017_likely_hard"),
    "More likely soft Brexit": ("baseline", "steinberg2017_likely_soft"),
    "Financial autarky": ("autarky", "steinberg2017"),
    "Lower trade elasticity": ("low_elasticity", "steinberg2017"),
    "Higher risk aversion": ("high_risk_aversion", "steinberg2017"),
}
_COLUMNS = ("as of 2015", "as of 2016", "soft", "hard")
_ASSIGNED = (
    "discount_factor",
    "risk_aversion",
    "depreciation",
    "capital_share",
    "variety_elasticity",
    "investment_curvature",
    "armington_elasticity",
)


def compute(table: Table | None = None) -> dict[str, float]:
    """Our value of each published figure. All come from the paper's own table."""
    rows = {row: _solve(*recipe) for row, recipe in _ROWS.items()}
    figures = [
        *_table_2(rows["Baseline"]),
        *_table_3(),
        *_table_5(rows),
        *_table_6(),
        *_baseline_text(rows["Baseline"]),
        *_sensitivity_text(rows),
    ]
    return {item: float(value) for item, value in figures}


def _solve(variant: str, scenario: str) -> xr.Dataset:
    return TradeDSGE(variant=variant, accounting="published").solve(load_scenario(scenario))


def _losses(result: xr.Dataset, measure: str) -> dict[str, float]:
    """A row of Table 5: baseline over equivalent consumption, less one, in basis points."""
    uk = result.sel(region="GBR")
    realised = uk[f"{measure}_realised"].sel(outcome=["soft", "hard"])
    percent = np.concatenate([uk[f"{measure}_expected"], realised])
    return dict(zip(_COLUMNS, 1e4 * (1 / (1 + percent / 100) - 1), strict=True))


def _table_2(result: xr.Dataset) -> Figures:
    for name in _ASSIGNED:
        yield name.replace("_", " ").capitalize(), getattr(TradeDSGE(), name)
    for region, label in _REGIONS.items():
        own, abroad = result.sel(region=region), [other for other in _REGIONS if other != region]
        selling = result.sel(exporter=region, importer=abroad[0])
        yield f"Value-added share, {label}", own["calibrated_value_added_share"].item()
        yield f"Labour endowment, {label}", own["calibrated_labour"].item()
        yield f"Productivity dispersion, {label}", own["calibrated_productivity_dispersion"].item()
        yield f"Export entry cost, {label}", selling["calibrated_entry_cost"].item()
        yield f"Export continuation cost, {label}", selling["calibrated_continuation_cost"].item()
    for (importer, to), (exporter, of) in product(_REGIONS.items(), repeat=2):
        flow = result.sel(importer=importer, exporter=exporter)
        yield f"Armington share of {of} in {to}", flow["calibrated_armington_share"].item()
        if importer != exporter:
            yield f"Share of {of} firms tied to {to}", flow["calibrated_destination_share"].item()


def _table_3() -> Figures:
    raw = read_table().aggregate(sectors="all")
    for panel, table in [("Raw", raw), ("Balanced", raw.balance())]:
        scale, labels = 100 / table.value_added[0], list(enumerate(_REGIONS.values()))
        for (i, seller), (j, buyer) in product(labels, repeat=2):
            yield f"{panel} inputs, {seller} to {buyer}", scale * table.intermediate[i, j]
            yield f"{panel} final sales, {seller} to {buyer}", scale * table.final[i, j]
        for i, region in labels:
            yield f"{panel} value added, {region}", scale * table.value_added[i]
            yield f"{panel} output, {region}", scale * table.output[i]
            yield f"{panel} final demand, {region}", scale * table.final[:, i].sum()


def _table_5(rows: dict[str, xr.Dataset]) -> Figures:
    for row, result in rows.items():
        for column, loss in _losses(result, "welfare").items():
            yield f"{row}: loss, {column}, bp", loss
        for column, loss in _losses(result, "uncertainty").items():
            yield f"{row}: size of uncertainty's effect, {column}, bp", abs(loss)


def _table_6() -> Figures:
    for number, (suffix, costs) in product((1, 2, 3, 4), [("", "baseline"), ("_high", "higher")]):
        result = _solve("baseline", f"steinberg2017_reform{number}{suffix}")
        uk = result.sel(region="GBR", as_of="hard", outcome="reform")
        row = f"Reform {number}, {costs} costs"
        for view, measure in [("forward", "expected"), ("backward", "realised")]:
            yield f"{row}: gain, {view}, bp", 100 * uk[f"welfare_{measure}"].item()
            effect = abs(100 * uk[f"uncertainty_{measure}"].item())
            yield f"{row}: size of uncertainty's effect, {view}, bp", effect


def _baseline_text(result: xr.Dataset) -> Figures:
    model, uk = TradeDSGE(), result.sel(region="GBR")
    invested = model.depreciation * uk["calibrated_capital"].item() / 100
    gdp_in_pounds = model.annual_consumption / (1 - invested)
    for outcome in ("soft", "hard"):
        own = uk.sel(outcome=outcome)
        imports = own["bilateral_volume_long_run"].sel(exporter="EU27", importer="GBR")
        yield f"Long-run fall of consumption, {outcome}, %", -own["consumption_long_run"].item()
        yield f"Long-run fall of GDP, {outcome}, %", -own["gdp_long_run"].item()
        yield f"Long-run fall of imports from the EU, {outcome}, %", -imports.item()
        yield f"Welfare loss, {outcome}, %", _losses(result, "welfare")[outcome] / 100
        yield f"Loss per person, {outcome}, GBP", -own["welfare_realised_pounds_per_person"].item()
        in_all = -own["welfare_realised_pounds"].item()
        yield f"Present value of the loss, {outcome}, % of GDP", 100 * in_all / gdp_in_pounds
    exports = uk["bilateral_volume_long_run"].sel(outcome="soft", exporter="GBR", importer="EU27")
    yield "Long-run fall of exports to the EU, soft, %", -exports.item()
    for column in _COLUMNS[:2]:
        yield f"Welfare loss, {column}, %", _losses(result, "welfare")[column] / 100
    pounds = [uk[f"uncertainty_{view}_pounds_per_person"] for view in ("realised", "expected")]
    largest = max(abs(effect).max().item() for effect in pounds)
    yield "Uncertainty's cost per person, beyond the bound of 50 GBP", max(largest - 50, 0)
    yield "Long-run trade elasticity", result["calibrated_trade_elasticity"].item()
    exporting = result["solution_participation"].sel(importer="EU27", exporter="GBR")[0].item()
    yield "Firms that stop exporting each year, %", 100 * model.exit_rate * exporting


def _sensitivity_text(rows: dict[str, xr.Dataset]) -> Figures:
    total = {row: _losses(result, "welfare") for row, result in rows.items()}

    def over_baseline(row: str, column: str) -> float:
        return 100 * (total[row][column] / total["Baseline"][column] - 1)

    for row in ("Static export participation", "No extensive margin"):
        yield f"{row}: loss below the baseline's, %", -over_baseline(row, "as of 2015")
    for column in ("as of 2015", "soft", "hard"):
        item = f"Multi-sector: loss above the baseline's, {column}, %"
        yield item, over_baseline("Multi-sector", column)

    row = "Multi-sector with frictions"
    effect = abs(_losses(rows[row], "uncertainty")["hard"])
    part = 100 * effect / total[row]["hard"]
    yield f"{row}: uncertainty's part of the loss, beyond the bound of 1.5%", max(part - 1.5, 0)
    flow = {"exporter": "EU27", "importer": "GBR"}
    fall = -rows[row]["bilateral_volume"].sel(flow).sel(outcome="hard", year=2020).item()
    barrier = load_scenario("steinberg2017").states["hard"].barriers[0]
    rise = (barrier.ntb_pct or 0) + (barrier.tariff_pct or 0)
    yield f"{row}: trade elasticity in 2020", fall / rise
