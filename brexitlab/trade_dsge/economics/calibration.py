"""From a table and the paper's targets to the numbers in the equations.

Units are chosen so that calibrated prices are one, tariffs included, and home's GDP is 100.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_dsge.economics.coarse_table import Accounts
from brexitlab.trade_dsge.economics.doubts import doubts
from brexitlab.trade_dsge.economics.export_targets import export_markets
from brexitlab.trade_dsge.economics.structure import FINAL, INTERMEDIATE, SECTORS, Structure
from brexitlab.trade_dsge.parameters import TradeDSGEParameters

Values = dict[str, Any]

_NEAREST_TO_ONE = 1e-4  # a CES price index loses four of its digits here
_TAKEN_AS_GIVEN = (
    "discount_factor",
    "risk_aversion",
    "depreciation",
    "capital_share",
    "investment_curvature",
    "variety_elasticity",
)


@dataclass(frozen=True, eq=False)
class Calibration:
    """Which equations hold, and the value of each of their parameters, by name.

    Attributes:
        doubts: What to try if no equilibrium is found.
    """

    accounts: Accounts
    structure: Structure
    values: Values
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def calibrate(p: TradeDSGEParameters, accounts: Accounts) -> Calibration:
    """The parameters with which the model reproduces `accounts` and the targets in `p`."""
    gdp = accounts.gdp
    usual = min(2, len(gdp) - 1)
    structure = Structure(
        regions=len(gdp),
        sectors=p.sectors,
        export_margin=p.export_margin != "none",
        bonds=p.financial_markets == "bonds",
        frictions=p.sectors == 2 and p.import_friction > 0,
        adjustment_costs=p.investment_curvature < 1,
        author_ending=p.terminal_rule == "author",
        # All the others' rounding errors fall on this region, so it must not be small.
        walras=usual if gdp[usual] > gdp.max() / 10 else int(gdp.argmax()),
    )
    values: Values = {name: getattr(p, name) for name in _TAKEN_AS_GIVEN}
    values["base_rental"] = 1 / p.discount_factor - 1 + p.depreciation
    values["base_gdp"] = gdp
    firms, notes = export_markets(p, accounts) if structure.export_margin else ({}, [])
    if p.sectors == 1:
        values |= _one_sector(p, accounts, values["base_rental"], firms)
    else:
        values |= _two_sectors(p, accounts, values["base_rental"])
    if p.has_run_in and structure.bonds:
        values["initial_bonds"] = _initial_bonds(p, accounts)
    for name in ("armington_elasticity", "source_elasticity", "consumption_elasticity"):
        if name in values and np.any(near := abs(values[name] - 1) < _NEAREST_TO_ONE):
            values[name] = np.where(near, 1 + _NEAREST_TO_ONE, values[name])
            notes.append(f"An elasticity of one is solved as {1 + _NEAREST_TO_ONE}.")
    if structure.export_margin and values["armington_elasticity"] > p.variety_elasticity:
        notes.append(
            "With an Armington elasticity above that between varieties, each exporter gains from "
            "the others' entry, so this equilibrium may not be the only one."
        )
    return Calibration(accounts, structure, values, tuple(notes), tuple(doubts(p, values)))


def _one_sector(p: TradeDSGEParameters, accounts: Accounts, rental: float, firms: Values) -> Values:
    """Section 3.1.3, with the endowment of labour set to the demand for it."""
    α, θ = p.capital_share, p.variety_elasticity
    flows, spending = (x.sum(axis=(2, 3)) for x in (accounts.flows, accounts.spending))
    sales, absorption = flows.sum(axis=0), spending.sum(axis=1)
    inputs = accounts.input_costs.sum(axis=(1, 2))
    factor_income = sales - inputs - sales / θ  # the last is the markup
    if factor_income.min() <= 0:
        share = 1 - inputs / sales
        advice = f"Set variety_elasticity above {1 / share.min():.3g}"
        if share.min() <= 0:
            advice = "Check the tariffs on its inputs"
        raise InputError(
            f"{accounts.name}: value added is {share.min():.1%} of output in "
            f"{accounts.regions[share.argmin()]}, and a markup of 1/variety_elasticity = "
            f"{1 / θ:.1%} would take it all. {advice}."
        )
    factor_cost = (rental / α) ** α * (1 - α) ** (α - 1)
    materials = θ / (θ - 1) * inputs / sales  # their share of marginal cost
    η = (1 - materials) / (1 - materials + materials * factor_cost)
    capital = α * factor_income / rental
    values: Values = firms | {
        "base_flow": flows,
        "base_output": absorption,
        "base_capital": capital,
        "base_consumption": absorption - inputs - p.depreciation * capital,
        "base_marginal_cost": η * factor_cost + 1 - η,
        "value_added_share": η,
        "armington_share": spending / absorption[:, None],
        "labour": (1 - α) * factor_income,
        "double_count": float(p.accounting == "published"),
    }
    if not firms:
        return values | _elasticities(p, 0.0)
    units = values["destination_share"] * values["base_export_profit"]
    values["labour"] += (units * values["base_fixed_costs"]).sum(axis=0)
    partner = np.argmax(accounts.geography.side == 1)
    return values | _elasticities(p, values["entry_response"][0, partner])


def _elasticities(p: TradeDSGEParameters, entry_response: float) -> Values:
    """ζ and the long-run trade elasticity, whichever of them is given.

    More sales bring more exporters, whose variety lowers the price and brings more sales again. So
    the trade elasticity is (ζ - 1) / (1 - feedback), with feedback proportional to ζ - 1.
    """
    per_unit = entry_response / (p.variety_elasticity - 1)
    if p.trade_elasticity is None:
        ζ = float(p.armington_elasticity)
    else:
        ζ = 1 + p.trade_elasticity / (1 + p.trade_elasticity * per_unit)
    if ζ <= 0:
        raise InputError(f"trade_elasticity = {p.trade_elasticity:g} is too low for any ζ above 0.")
    feedback = (ζ - 1) * per_unit
    trade_elasticity = (ζ - 1) / (1 - feedback) if feedback < 1 else np.nan
    return {"armington_elasticity": ζ, "trade_elasticity": trade_elasticity}


def _two_sectors(p: TradeDSGEParameters, accounts: Accounts, rental: float) -> Values:
    """Appendix C.2. A sector that makes nothing, or is not bought, gets harmless shares."""
    α, size = p.capital_share, len(accounts.regions)
    flows, spending, value_added = accounts.flows, accounts.spending, accounts.value_added
    output, bought = flows.sum(axis=(0, 3)), spending.sum(axis=1)
    for region, sector in np.argwhere((value_added <= 0) & (output > 0)):
        raise InputError(
            f"{accounts.name}: the tariffs on inputs take all the value added of "
            f"{SECTORS[sector]} in {accounts.regions[region]}. Check that they are in percent, "
            "and that the table's flows are before tariffs."
        )
    inputs = accounts.input_costs.transpose(0, 2, 1)  # region, user, product
    at_home = np.eye(size)[:, :, None, None] * np.ones_like(flows)
    capital = (1 - p.capital_wedge * p.has_run_in) * α * value_added / rental
    if p.has_run_in:
        invested = p.by_region("investment_fractions", accounts.geography)
    else:
        replaced = p.depreciation * capital.sum(axis=1) / bought[..., FINAL].sum(axis=1)
        invested = np.column_stack([replaced, replaced])
    consumption, investment = (1 - invested) * bought[..., FINAL], invested * bought[..., FINAL]
    friction = np.where(flows > 0, p.import_friction, 0.0)
    if p.trade_elasticity is None and p.armington_elasticity == "by_sector":
        ζ = p.by_region("sector_elasticities", accounts.geography)
    else:
        common = p.armington_elasticity if p.trade_elasticity is None else p.trade_elasticity + 1
        ζ = np.full((size, 2, 2), common)
    return {
        "source_elasticity": ζ,
        "consumption_elasticity": p.consumption_elasticity,
        "base_flow": flows,
        "table_tariff": accounts.tariff,
        "base_value_added": value_added,
        "base_capital": capital,
        "base_employment": (1 - α) * value_added,
        "base_consumption": consumption.sum(axis=1),
        "base_investment": investment.sum(axis=1),
        "labour": (1 - α) * value_added.sum(axis=1),
        "armington_share": ratio(spending, bought[:, None], otherwise=at_home),
        "sales_share": ratio(flows, output[None, :, :, None], otherwise=at_home / 2),
        "value_added_share": ratio(value_added, output, otherwise=1.0),
        "input_share": ratio(inputs, output[:, :, None]),
        "user_share": ratio(inputs, bought[:, None, :, INTERMEDIATE], otherwise=0.5),
        "consumption_share": consumption / consumption.sum(axis=1, keepdims=True),
        "investment_share": investment / investment.sum(axis=1, keepdims=True),
        "invested_fraction": invested,
        "import_friction": friction,
        "import_stickiness": ratio(friction, spending),
    }


def _initial_bonds(p: TradeDSGEParameters, accounts: Accounts) -> Floats:
    """Foreign assets when the run-in starts. Regions with none set share the balance, by GDP."""
    bonds = p.by_region("initial_foreign_assets", accounts.geography) * accounts.gdp
    unset = np.isnan(bonds)
    if not unset.any():
        if accounts.geography.side.max() == 2:
            raise InputError(
                "initial_foreign_assets: the world's add up to zero, so leave a part of the rest "
                "of the world out, to hold the balance."
            )
        unset[1] = True  # with no rest of the world, the partner holds it
    bonds[unset] = -bonds[~unset].sum() * accounts.gdp[unset] / accounts.gdp[unset].sum()
    return bonds
