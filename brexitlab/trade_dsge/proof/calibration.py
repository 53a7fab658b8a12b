"""Every `calibrated_*` variable again, from the coarse table and the parameters."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from brexitlab._files import read_data_toml
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.trade_dsge.proof.nodes import FLOW, INDUSTRY, REGION, ROUTE, Nodes, largest, mismatch

Found = dict[str, tuple[tuple[str, ...], Floats | float]]

_ALIKE = 0.02  # the least dispersion of log profit that a target may give


class AtRest(NamedTuple):
    """By importer and exporter: the shares of all firms, of exporters and of the others that
    export, and exporters' summed productivity.
    """

    participation: Floats
    staying: Floats
    starting: Floats
    productivity: Floats


def exporters_at_rest(n: Nodes, s: Floats | float, *, as_in_paper: bool = False) -> AtRest:
    """What the targets imply, at the dispersion `s` of log profit."""
    p, paper = n.p, n.p.variants()[n.p.variant]
    mass, exit_rate = p.by_region("export_participation", n.geography).T, p.exit_rate
    if as_in_paper:
        mass, exit_rate = np.full_like(mass, paper["export_participation"]), paper["exit_rate"]
    leaving = 1 - mass if p.export_margin == "static" else np.full_like(mass, exit_rate)
    staying, starting = 1 - leaving, leaving * mass / (1 - mass)
    above = mass * ndtr(s + ndtri(staying)) + (1 - mass) * ndtr(s + ndtri(starting))
    return AtRest(mass, staying, starting, np.exp(s**2 / 2) * above)


def calibration_gaps(n: Nodes) -> dict[str, float]:
    """How far the reported calibration is from the one that the table and the targets give."""
    found = _one_sector(n) if n.p.sectors == 1 else _two_sectors(n)
    found["flows"] = (*ROUTE, "use"), n.flows.sum(axis=2)
    misses = [mismatch(n.result, f"calibrated_{k}", *v, relative=True) for k, v in found.items()]
    gaps = {"the calibration fits the table and the parameters": largest(misses)}
    if n.p.export_margin != "none":
        gaps["exporters have their target size"] = _dispersion_gap(n)
    return gaps


def _away_from_one(elasticity: Floats | float) -> Floats:
    return np.where(np.abs(elasticity - 1) < 1e-4, 1.0001, elasticity)


def _one_sector(n: Nodes) -> Found:
    p, α, θ = n.p, n.p.capital_share, n.p.variety_elasticity
    rental = 1 / p.discount_factor - 1 + p.depreciation
    spending, materials = n.spending.sum(axis=(2, 3)), n.inputs.sum(axis=(1, 2))
    factor_bill = (1 - 1 / θ) * n.flows.sum(axis=(0, 2, 3)) - materials
    factors = factor_bill / ((rental / α) ** α / (1 - α) ** (1 - α))
    found, fixed_labour, k = _exporters(n) if p.export_margin != "none" else ({}, 0.0, 0.0)
    ε = p.trade_elasticity
    ζ = float(p.armington_elasticity) if ε is None else 1 + ε * (θ - 1) / (θ - 1 + ε * k)
    damping = 1 - k * (ζ - 1) / (θ - 1)
    return found | {
        "labour": (REGION, (1 - α) * factor_bill + fixed_labour),
        "capital": (REGION, α * factor_bill / rental),
        "value_added_share": (REGION, factors / (factors + materials)),
        "armington_share": (ROUTE, spending / spending.sum(axis=1, keepdims=True)),
        "armington_elasticity": ((), _away_from_one(ζ)),
        "trade_elasticity": ((), (ζ - 1) / damping if damping > 0 else np.nan),
    }


def _exporters(n: Nodes) -> tuple[Found, Floats | float, float]:
    """Fixed costs, the labour that they take, and how the partner's exporters answer to sales."""
    p, β, θ = n.p, n.p.discount_factor, n.p.variety_elasticity
    s, abroad = (θ - 1) * n.calibrated("productivity_dispersion"), 1 - np.eye(len(n.gdp))
    exports = abroad * n.flows.sum(axis=(2, 3))
    ω = exports if p.destination_shares == "exports" else abroad
    ω = ω / ω.sum(axis=0)
    mass, G1, G0, Z = exporters_at_rest(n, s)
    π = abroad * np.where(ω > 0, ratio(exports, ω), exports.sum(axis=0)) / (θ * Z)
    u1, u0 = (np.exp(-s * ndtri(G)) for G in (G1, G0))
    Z1, Z0 = (np.exp(s**2 / 2) * ndtr(s + ndtri(G)) for G in (G1, G0))
    ΔV = β * π * (Z1 - G1 * u1 - Z0 + G0 * u0)
    κ1, κ0 = π * u1 + ΔV, π * u0 + ΔV

    # Raise profits by one percent, and follow the value of incumbency, the cutoffs and the masses.
    dV = β * (Z1 - Z0) / (1 - β * (G1 - G0))
    dG1, dG0 = (
        np.exp(-(ndtri(G) ** 2) / 2) / np.sqrt(2 * np.pi) / s * (1 + dV / u)
        for G, u in [(G1, u1), (G0, u0)]
    )
    dn = (mass * dG1 + (1 - mass) * dG0) / (1 - G1 + G0)
    dZ = dn * (Z1 - Z0) + mass * u1 * dG1 + (1 - mass) * u0 * dG0
    found: Found = {
        "destination_share": (ROUTE, ω),
        "entry_cost": (ROUTE, κ0),
        "continuation_cost": (ROUTE, κ1),
    }
    labour = (ω * (mass * G1 * κ1 + (1 - mass) * G0 * κ0)).sum(axis=0)
    return found, labour, (dZ / (Z + dZ))[0, n.geography.side == 1][0]


def _dispersion_gap(n: Nodes) -> float:
    """A dispersion is given, or meets the size ratio: if it cannot, at the UK's openness, and then
    with the paper's exporters too.
    """
    p, σ, ω = n.p, n.calibrated("productivity_dispersion"), n.calibrated("destination_share")

    def excess(s: Floats | float, openness: Floats | float, as_in_paper: bool) -> Floats:
        rest = exporters_at_rest(n, s, as_in_paper=as_in_paper)
        mass, part = (
            (ω * x).sum(axis=0) for x in (rest.participation, rest.productivity / np.exp(s**2 / 2))
        )
        size = (part + openness) / mass / ((1 - part) / (1 - mass))
        return np.asarray(size / p.exporter_size_ratio - 1)

    flows, s = n.flows.sum(axis=(2, 3)), (p.variety_elasticity - 1) * σ
    own = flows.sum(axis=0) / flows.diagonal() - 1
    misses = excess(s, own, False)
    if not p.is_changed("exporter_size_ratio"):
        uk = read_data_toml("calibrations/trade_dsge.toml")["fallback"]["openness"]
        borrowed = np.where(
            excess(_ALIKE, uk, False) < 0, excess(s, uk, False), excess(s, uk, True)
        )
        misses = np.where(excess(_ALIKE, own, False) < 0, misses, borrowed)
    given = p.by_region("productivity_dispersion", n.geography)
    return largest(np.where(np.isnan(given), misses, σ / given - 1))


def _two_sectors(n: Nodes) -> Found:
    p, α = n.p, n.p.capital_share
    output, bought = n.flows.sum(axis=(0, 3)), n.spending.sum(axis=1, keepdims=True)
    value_added, final = output - n.inputs.sum(axis=1), bought[:, 0, :, 1]
    capital = α * value_added / (1 / p.discount_factor - 1 + p.depreciation)
    consumed = invested = final
    if p.has_run_in:
        capital *= 1 - p.capital_wedge
        invested = p.by_region("investment_fractions", n.geography) * final
        consumed = final - invested
    if p.trade_elasticity is not None:
        ζ = np.full((len(output), 2, 2), p.trade_elasticity + 1)
    elif p.armington_elasticity != "by_sector":
        ζ = np.full((len(output), 2, 2), p.armington_elasticity)
    else:
        ζ = p.by_region("sector_elasticities", n.geography)
    at_home = np.eye(len(output))[:, :, None, None]
    return {
        "labour": (REGION, (1 - α) * value_added.sum(axis=1)),
        "capital": (INDUSTRY, capital),
        "value_added_share": (INDUSTRY, np.where(output > 0, value_added / output, 1)),
        "armington_share": (FLOW, np.where(bought > 0, n.spending / bought, at_home)),
        "armington_elasticity": ((*INDUSTRY, "use"), _away_from_one(ζ)),
        "consumption_elasticity": ((), _away_from_one(p.consumption_elasticity)),
        "consumption_share": (INDUSTRY, consumed / consumed.sum(axis=1, keepdims=True)),
        "investment_share": (INDUSTRY, invested / invested.sum(axis=1, keepdims=True)),
    }
