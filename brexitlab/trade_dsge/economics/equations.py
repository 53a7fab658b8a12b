r"""The economic blocks from which every variant is assembled.

Numbers in brackets are Steinberg's (2017) equations. An *index* is a ratio to the calibrated
value, and calibrated prices are one. Region 0 is home. Trade flows are indexed importer first.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Max, erfc, exp, log, sqrt

from brexitlab.trade_dsge.economics.blueprint import Blueprint, Equality, Expr
from brexitlab.trade_dsge.economics.structure import SECTORS, USES, Structure

# A cutoff at or below zero is a real corner, at which no exporter leaves.
_LOWEST_CUTOFF = 1e-30


def place(region: int, sector: int | None = None) -> str:
    """A region or one of its sectors, for messages."""
    return f"{{{region}}}" if sector is None else f"{{{region}}} {SECTORS[sector]}"


def route(importer: int, exporter: int, *kind: int) -> str:
    """A trade flow, for messages."""
    what = f"{USES[kind[1]]} {SECTORS[kind[0]]}" if kind else "exports"
    return f"{what} from {place(exporter)} to {place(importer)}"


def ces_price(shares: Sequence[Expr], prices: Sequence[Expr], elasticity: Expr) -> Expr:
    """The price of a CES bundle (7)."""
    total = sum(s * p ** (1 - elasticity) for s, p in zip(shares, prices, strict=True))
    return total ** (1 / (1 - elasticity))


def ces_demand(price: Expr, bundle_price: Expr, elasticity: Expr, bundle: Expr) -> Expr:
    """The index of demand for one part of a CES bundle."""
    return (price / bundle_price) ** -elasticity * bundle


def marginal_utility(m: Blueprint, i: int, consumption: Expr, price: Expr) -> Expr:
    """What a unit of the numeraire is worth to the household (1)."""
    γ, C0 = m.parameter("risk_aversion"), m.parameter("base_consumption", i)
    return m.let("marginal_utility", (i,), (consumption / C0) ** -γ / price)


class Capital(NamedTuple):
    """One stock of capital and its investment, as indices."""

    where: tuple[int, ...]
    installed: Expr
    at_year_end: Expr
    investment: Expr


def capital(m: Blueprint, structure: Structure, *index: int) -> Capital:
    """The unknowns of a region's, or a sector's, stock of capital.

    Adjustment costs keep investment above zero. Without them capital can be sold off.
    """
    K, unknown = m.positive("capital", *index), m.positive if structure.adjustment_costs else m.real
    return Capital(index, m.before(K), K, unknown("capital_formation", *index, at=1))


def investment_decision(
    m: Blueprint,
    structure: Structure,
    stock: Capital,
    *,
    price: Expr,
    rental: Expr,
    bond_price: Expr,
    marginal_utility: Expr | None,
) -> None:
    """The law of motion (3) and the Euler equation of a stock of capital.

    Returns are valued by the household's `marginal_utility`, or without it at the bond price.
    """
    β, δ = m.parameter("discount_factor"), m.parameter("depreciation")
    φ = m.parameter("investment_curvature") if structure.adjustment_costs else 1
    index, K_before, K, X = stock
    discount, λ = (bond_price, 1) if marginal_utility is None else (β, marginal_utility)
    ι = m.let("investment_rate", index, δ * X / K_before)
    H = m.let("installation", index, (δ * (ι / δ) ** φ - (1 - φ) * δ) / φ)
    H_slope = m.let("marginal_installation", index, (δ / ι) ** (1 - φ))
    q = m.let("capital_price", index, price / H_slope)
    payoff = m.let("capital_payoff", index, λ * (rental + q * (1 - δ + H - ι * H_slope)))

    motion_ends = {}
    euler_ends = {m.flags["last"] * (1 - m.flags["steady"]): Equality(X, K_before, 1)}
    if structure.author_ending:
        # His program switches adjustment costs off just before the horizon.
        resale = m.let("resale_payoff", index, rental + (1 - δ) * price)
        years = m.flags["one_left"] + (m.flags["two_left"] if structure.sectors == 2 else 0)
        motion_ends[m.flags["one_left"]] = Equality(K, (1 - δ + ι) * K_before)
        euler_ends[years] = Equality(price, bond_price * m.expected(resale))
    where = place(*index)
    motion = Equality(K, (1 - δ + H) * K_before)
    m.require("capital accumulation", where, motion, motion_ends, settles=K)
    euler = Equality(λ * q, discount * m.expected(payoff))
    m.require("Euler equation for capital", where, euler, euler_ends)


def bond_prices(m: Blueprint, structure: Structure) -> list[Expr]:
    """Each region's price of a bond: one world price, or in autarky its own."""
    β, regions = m.parameter("discount_factor"), range(structure.regions)
    if structure.bonds:
        return [m.positive("bond_price", 0, at=β)] * len(regions)
    return [m.positive("bond_price", i, at=β) for i in regions]


def saving_decisions(
    m: Blueprint,
    structure: Structure,
    Q: Sequence[Expr],
    λ: Sequence[Expr],
    receipts: Sequence[Expr],
) -> None:
    """The Euler equations for bonds, and the balances of payments given net foreign `receipts`.

    By Walras's law one region's balance follows from the others', and its bonds from (26).
    """
    β = m.parameter("discount_factor")
    for i in range(structure.regions):
        gdp, ends = m.parameter("base_gdp", i), {}
        if i != structure.walras:
            saving = 0
            if structure.bonds:
                B = m.real("bonds", i, scale=gdp)
                B_before = m.before(B, held=True)
                saving = Q[i] * B - B_before
                ends[m.flags["last"]] = Equality(B, B_before, gdp)
            m.require("balance of payments", place(i), Equality(receipts[i], saving, gdp))
        euler = Equality(Q[i] * λ[i], β * m.expected(λ[i]))
        m.require("Euler equation for bonds", place(i), euler, ends)


def net_receipts(flows: dict[tuple[int, ...], Expr], region: int) -> Expr:
    """What a region's sales abroad exceed its purchases abroad by."""
    return sum(((j == region) - (i == region)) * flow for (i, j, *_), flow in flows.items())


def exporter_productivity(m: Blueprint, i: int, j: int) -> Expr:
    """The index of the summed productivity of the firms in j that sell to i."""
    return m.positive("exporter_productivity", i, j)


def export_decisions(
    m: Blueprint, i: int, j: int, *, Z: Expr, revenue: Expr, wage: Expr, bond_price: Expr
) -> Expr:
    r"""Entry to and exit from one export market (16)-(22). Returns the labour spent on fixed costs.

    A firm's profit from exporting is $\pi u$, where $u = e^{(\theta-1)a}$ is log-normal and drawn
    afresh each year. Profits, values and fixed costs are in units of the calibrated $\pi$, which
    keeps them finite where a flow is zero.
    """
    ij, s = (i, j), m.parameter("profit_dispersion", j)
    κ0, κ1 = m.parameter("entry_cost", *ij), m.parameter("continuation_cost", *ij)
    n = m.real("participation", *ij, at=m.parameter("base_participation", *ij))
    ΔV = m.real("incumbency_value", *ij, at=m.parameter("base_incumbency_value", *ij), scale=κ0)
    π = m.let("export_profit", ij, revenue / Z)
    prior = m.expected_beforehand

    def exporters(group: str, κ: Expr) -> tuple[Expr, Expr]:
        """The share of a group that exports, and its summed productivity (18, 19)."""
        u = m.let(f"{group}_cutoff", ij, (prior(wage) * κ - prior(ΔV)) / prior(π))
        z = m.let(f"{group}_score", ij, log(Max(u, _LOWEST_CUTOFF, evaluate=False)) / s)
        share = m.let(f"{group}_share", ij, erfc(z / sqrt(2)) / 2)
        return share, m.let(f"{group}_output", ij, exp(s**2 / 2) * erfc((z - s) / sqrt(2)) / 2)

    G0, Z0 = exporters("entrant", κ0)
    G1, Z1 = exporters("incumbent", κ1)
    n_before, where = m.before(n), route(i, j)
    advantage = π * (Z1 - Z0) + (G1 - G0) * ΔV - wage * (G1 * κ1 - G0 * κ0)
    value = bond_price * m.expected(m.let("incumbent_advantage", ij, advantage))
    total = (n_before * Z1 + (1 - n_before) * Z0) / m.parameter("base_exporter_productivity", *ij)
    m.require("value of incumbency", where, Equality(ΔV, value, κ0))
    m.require("productivity of exporters", where, Equality(Z, total), settles=Z)
    mass = n_before * G1 + (1 - n_before) * G0
    m.require("mass of exporters", where, Equality(n, mass, 1), settles=n)

    unit = m.parameter("destination_share", *ij) * m.parameter("base_export_profit", *ij)
    return m.let("fixed_labour", ij, unit * (n_before * G1 * κ1 + (1 - n_before) * G0 * κ0))


def import_adjustment(
    m: Blueprint,
    structure: Structure,
    flow: tuple[int, ...],
    *,
    shadow_price: Expr,
    landed_price: Expr,
    demand: Expr,
    wage: Expr,
    marginal_utility: Expr,
) -> Expr:
    """The convex cost of changing an import (appendix C.4). Returns the labour that it takes."""
    β, λ, F, F_before = m.parameter("discount_factor"), marginal_utility, demand, m.before(demand)
    χ, stickiness = m.parameter("import_friction", *flow), m.parameter("import_stickiness", *flow)
    continues = 1 - m.flags["last"]
    charged = continues if structure.author_ending else 1
    g = m.let("import_growth", flow, F / F_before - 1)
    saved = m.expected(m.let("adjustment_saved", flow, λ * wage * g * (1 + g)))
    margin = charged * wage * g / F_before - continues * β * saved / (λ * F)
    rule = Equality(shadow_price, landed_price + stickiness * margin, 1 + stickiness)
    m.require("shadow price of imports", route(*flow), rule)
    return m.let("adjustment_labour", flow, charged * χ / 2 * g**2)
