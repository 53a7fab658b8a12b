"""From a table and the paper's targets to the numbers in the equations.

Units are chosen so that calibrated prices are one and home's GDP is 100.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from brexitlab._files import read_data_toml
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_dsge.economics.coarse_table import Accounts
from brexitlab.trade_dsge.economics.exporters import MOST_DISPERSION, ExportMarket, size_ratio
from brexitlab.trade_dsge.economics.structure import FINAL, INTERMEDIATE, Structure
from brexitlab.trade_dsge.parameters import TradeDSGEParameters

Values = dict[str, Any]

_NEAREST_TO_ONE = 1e-4  # a CES price index loses four of its digits here
_LEAST_DISPERSION = 0.02
_TAKEN_AS_GIVEN = (
    "discount_factor",
    "risk_aversion",
    "depreciation",
    "capital_share",
    "investment_curvature",
    "variety_elasticity",
)
_BY_MARKET = {
    "base_participation": "participation",
    "base_exporter_productivity": "productivity",
    "base_incumbency_value": "incumbency_value",
    "entry_cost": "entry_cost",
    "continuation_cost": "continuation_cost",
    "base_fixed_costs": "fixed_costs",
    "entry_response": "entry_response",
}


@dataclass(frozen=True, eq=False)
class Calibration:
    """Which equations hold, and the value of each of their parameters, by name."""

    accounts: Accounts
    structure: Structure
    values: Values
    notes: tuple[str, ...]

    @property
    def advice(self) -> str:
        """What to try if no equilibrium is found."""
        if self.structure.export_margin:
            # At this ζ the feedback from sales through entry to sales reaches one.
            θ, response = self.values["variety_elasticity"], self.values["entry_response"].max()
            if self.values["armington_elasticity"] >= (most := 1 + (θ - 1) / response):
                return (
                    f"With armington_elasticity above {most:.3g}, entry and exit feed on "
                    "themselves and the baseline is unstable. Set trade_elasticity instead, or "
                    'use variant="no_extensive_margin".'
                )
        return "Try a smaller shock, or parameters nearer to the paper's."


def calibrate(p: TradeDSGEParameters, accounts: Accounts) -> Calibration:
    """The parameters with which the model reproduces `accounts` and the targets in `p`."""
    structure = Structure(
        regions=len(accounts.regions),
        sectors=p.sectors,
        export_margin=p.export_margin != "none",
        bonds=p.financial_markets == "bonds",
        frictions=p.sectors == 2 and p.import_friction > 0,
        author_ending=p.terminal_rule == "author",
    )
    values: Values = {name: getattr(p, name) for name in _TAKEN_AS_GIVEN}
    values["base_rental"] = 1 / p.discount_factor - 1 + p.depreciation
    values["base_gdp"] = accounts.value_added.sum(axis=1)
    values |= (_one_sector if p.sectors == 1 else _two_sectors)(p, accounts, values["base_rental"])
    notes = []
    for name in ("armington_elasticity", "source_elasticity", "consumption_elasticity"):
        if name in values and np.any(near := abs(values[name] - 1) < _NEAREST_TO_ONE):
            values[name] = np.where(near, 1 + _NEAREST_TO_ONE, values[name])
            notes.append(f"An elasticity of one is solved as {1 + _NEAREST_TO_ONE}.")
    if too_open := values.pop("too_open", None):
        notes.append(
            f"Exports are too large in {' and '.join(too_open)} for exporters to be only "
            f"{p.exporter_size_ratio:g} times the size of other firms, so productivity there is "
            "as dispersed as in the UK."
        )
    if structure.export_margin and values["armington_elasticity"] > p.variety_elasticity:
        notes.append(
            "With an Armington elasticity above that between varieties, each exporter gains from "
            "the others' entry, so this equilibrium may not be the only one."
        )
    return Calibration(accounts, structure, values, tuple(notes))


def _one_sector(p: TradeDSGEParameters, accounts: Accounts, rental: float) -> Values:
    """Section 3.1.3, with the endowment of labour set to the demand for it."""
    α, θ = p.capital_share, p.variety_elasticity
    flows = accounts.flows.sum(axis=(2, 3))
    output, value_added = flows.sum(axis=1), accounts.value_added[:, 0]
    factor_income = value_added - output / θ  # the rest is the markup
    for region, income, share in zip(
        accounts.regions, factor_income, value_added / output, strict=True
    ):
        if income <= 0:
            raise InputError(
                f"{accounts.name}: value added is {share:.1%} of output in {region}, and a markup "
                f"of 1/variety_elasticity = {1 / θ:.1%} would take it all. "
                f"Set variety_elasticity above {1 / share:.3g}."
            )
    factor_cost = (rental / α) ** α * (1 - α) ** (α - 1)
    materials = θ / (θ - 1) * (output - value_added) / output  # their share of marginal cost
    η = (1 - materials) / (1 - materials + materials * factor_cost)
    capital = α * factor_income / rental
    values: Values = {
        "base_flow": flows,
        "base_output": output,
        "base_capital": capital,
        "base_consumption": value_added - p.depreciation * capital,
        "base_marginal_cost": η * factor_cost + 1 - η,
        "value_added_share": η,
        "armington_share": flows / output[:, None],
        "labour": (1 - α) * factor_income,
        "double_count": float(p.accounting == "published"),
    }
    if p.export_margin != "none":
        values |= _export_markets(p, accounts, flows)
        units = values["destination_share"] * values["base_export_profit"]
        values["labour"] += (units * values["base_fixed_costs"]).sum(axis=0)
    return values | _elasticities(p, values.get("entry_response", np.zeros_like(flows)))


def _export_markets(p: TradeDSGEParameters, accounts: Accounts, flows: Floats) -> Values:
    """Dispersions and fixed costs that meet the targets for size, participation and exit."""
    θ, size = p.variety_elasticity, len(flows)
    values: Values = {name: np.zeros((size, size)) for name in (*_BY_MARKET, "base_export_profit")}
    values |= {"destination_share": np.zeros((size, size)), "profit_dispersion": np.zeros(size)}
    values["too_open"] = []
    targets = np.broadcast_to(p.export_participation, 6).reshape(3, 2).tolist()
    for j, region in enumerate(accounts.regions):
        abroad = [i for i in range(size) if i != j]
        exports = flows[abroad, j]
        weights = exports if p.destination_shares == "exports" else np.ones(len(abroad))
        shares = (weights / weights.sum()).tolist()
        markets = [
            ExportMarket(
                n, 1 - n if p.export_margin == "static" else p.exit_rate, 1, p.discount_factor
            )
            for n in targets[j][: len(abroad)]
        ]
        if p.productivity_dispersion is None:
            openness = exports.sum() / flows[j, j] if flows[j, j] else np.inf
            least = _size_ratio(markets, shares, openness, _LEAST_DISPERSION)
            if least >= p.exporter_size_ratio and not p.is_changed("exporter_size_ratio"):
                values["too_open"].append(region)
                openness = read_data_toml("calibrations/trade_dsge.toml")["fallback"]["openness"]
            s = _dispersion(markets, shares, openness, p.exporter_size_ratio, region)
        elif (s := (θ - 1) * p.productivity_dispersion[j]) > MOST_DISPERSION:
            raise InputError(
                f"productivity_dispersion: {s / (θ - 1):g} leaves non-exporters no sales. With "
                f"this variety_elasticity it may be at most {MOST_DISPERSION / (θ - 1):.3g}."
            )
        values["profit_dispersion"][j] = s
        for i, ω, market in zip(abroad, shares, markets, strict=True):
            market = replace(market, dispersion=s)
            for name, attribute in _BY_MARKET.items():
                values[name][i, j] = getattr(market, attribute)
            per_firm = flows[i, j] / ω if ω else exports.sum()
            values["destination_share"][i, j] = ω
            values["base_export_profit"][i, j] = per_firm / (θ * market.productivity)
    return values


def _size_ratio(
    markets: list[ExportMarket], shares: list[float], openness: float, s: float
) -> float:
    return size_ratio([replace(market, dispersion=s) for market in markets], shares, openness)


def _dispersion(
    markets: list[ExportMarket], shares: list[float], openness: float, target: float, region: str
) -> float:
    """The dispersion of log profit at which exporters are `target` times the size of the rest."""

    def size(s: float) -> float:
        return _size_ratio(markets, shares, openness, s)

    low, high = _LEAST_DISPERSION, MOST_DISPERSION
    if not size(low) < target < size(high):
        bound = f"above {size(low):.3g}" if target <= size(low) else f"below {size(high):.3g}"
        raise InputError(
            f"exporter_size_ratio = {target:g} cannot be met in {region}, whose exports are "
            f"{openness:.0%} of its sales at home. Set it {bound}, change export_participation, "
            'or use variant="no_extensive_margin".'
        )
    # Bisection, because importing SciPy's root finders takes longer than a whole solve.
    while high - low > 1e-14:
        middle = (low + high) / 2
        low, high = (middle, high) if size(middle) < target else (low, middle)
    return (low + high) / 2


def _elasticities(p: TradeDSGEParameters, entry_response: Floats) -> Values:
    """ζ and the long-run trade elasticity, whichever of them is given.

    More sales bring more exporters, whose variety lowers the price and brings more sales again. So
    the trade elasticity is (ζ - 1) / (1 - feedback), with feedback proportional to ζ - 1.
    """
    per_unit = entry_response / (p.variety_elasticity - 1)
    if p.trade_elasticity is None:
        ζ = float(p.armington_elasticity)
    else:
        ζ = 1 + p.trade_elasticity / (1 + p.trade_elasticity * per_unit[0, 1])
    if ζ <= 0:
        raise InputError(f"trade_elasticity = {p.trade_elasticity:g} is too low for any ζ above 0.")
    feedback = (ζ - 1) * per_unit[0, 1]
    trade_elasticity = (ζ - 1) / (1 - feedback) if feedback < 1 else np.nan
    return {"armington_elasticity": ζ, "trade_elasticity": trade_elasticity}


def _two_sectors(p: TradeDSGEParameters, accounts: Accounts, rental: float) -> Values:
    """Appendix C.2. A sector that makes nothing, or is not bought, gets harmless shares."""
    α, size = p.capital_share, len(accounts.regions)
    flows, value_added = accounts.flows, accounts.value_added
    output, bought = flows.sum(axis=(0, 3)), flows.sum(axis=1)
    inputs = accounts.intermediate.sum(axis=1).transpose(0, 2, 1)  # region, user, product
    at_home = np.eye(size)[:, :, None, None] * np.ones_like(flows)
    capital = (1 - p.capital_wedge * p.has_run_in) * α * value_added / rental
    if p.has_run_in:
        invested = np.array(p.investment_fractions)[:size]
    else:
        invested = np.full((size, 2), p.depreciation * α / rental)
    consumption, investment = (1 - invested) * bought[..., FINAL], invested * bought[..., FINAL]
    friction = np.where(flows > 0, p.import_friction, 0.0)
    if p.trade_elasticity is None and p.armington_elasticity == "by_sector":
        ζ = np.array(p.sector_elasticities)[:size]
    else:
        common = p.armington_elasticity if p.trade_elasticity is None else p.trade_elasticity + 1
        ζ = np.full((size, 2, 2), common)
    return {
        "source_elasticity": ζ,
        "consumption_elasticity": p.consumption_elasticity,
        "base_flow": flows,
        "base_value_added": value_added,
        "base_capital": capital,
        "base_employment": (1 - α) * value_added,
        "base_consumption": consumption.sum(axis=1),
        "base_investment": investment.sum(axis=1),
        "labour": (1 - α) * value_added.sum(axis=1),
        "armington_share": ratio(flows, bought[:, None], otherwise=at_home),
        "sales_share": ratio(flows, output[None, :, :, None], otherwise=at_home / 2),
        "value_added_share": ratio(value_added, output, otherwise=1.0),
        "input_share": ratio(inputs, output[:, :, None]),
        "user_share": ratio(inputs, bought[:, None, :, INTERMEDIATE], otherwise=0.5),
        "consumption_share": consumption / consumption.sum(axis=1, keepdims=True),
        "investment_share": investment / investment.sum(axis=1, keepdims=True),
        "invested_fraction": invested,
        "import_friction": friction,
        "import_stickiness": ratio(friction, flows),
    }
