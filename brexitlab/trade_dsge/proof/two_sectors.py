"""The two-sector equilibrium (appendix C), in levels.

Axes are node, importer, exporter, sector and use, or those of them that apply.
"""

import numpy as np

from brexitlab.numerics.arrays import Floats, Mask, ratio
from brexitlab.trade_dsge.proof.households import capital_gaps, saving_gaps
from brexitlab.trade_dsge.proof.nodes import Allocation, Nodes, largest


def allocation(n: Nodes) -> Allocation:
    """What firms and households do at each node, and how well it fits together."""
    p, α, ρ = n.p, n.p.capital_share, n.calibrated("consumption_elasticity")
    table, inputs, Y0 = n.spending, n.inputs, n.flows.sum(axis=(0, 3))
    V0, made = Y0 - inputs.sum(axis=1), Y0 > 0
    μ, ε, ω = map(n.calibrated, ("armington_share", "consumption_share", "investment_share"))
    ζ = n.calibrated("armington_elasticity")[:, None]
    W, C, price = n["wage"], n["consumption"], n["output_price"][:, None, :, :, None]
    old_gross = 1 + n.table_tariff
    ξ, τ = n["iceberg"][n.state], old_gross * (1 + n["tariff"][n.state]) - 1
    foreign = ~np.eye(len(Y0), dtype=bool)[:, :, None, None]

    landed = (1 + τ + ξ) / old_gross * price
    guide = np.where(foreign, n["shadow_price"], landed) if p.import_friction else landed
    P = (μ * guide ** (1 - ζ)).sum(axis=2, keepdims=True) ** (1 / (1 - ζ))
    P_input, P_final = P[:, :, 0, :, 0], P[:, :, 0, :, 1]
    Pc = (ε * P_final ** (1 - ρ)).sum(axis=2) ** (1 / (1 - ρ))
    Px = (P_final**ω).prod(axis=2)
    basket = ε * (P_final / Pc[..., None]) ** -ρ * C[..., None]
    X = (p.depreciation * n.calibrated("capital") * n["capital_formation"]).sum(axis=2)
    bundles = np.stack(
        [
            np.einsum("isr,nir->nis", inputs, n["output"]),
            basket + ω * (Px * X)[..., None] / P_final,
        ],
        axis=3,
    )[:, :, None]
    F = μ * (guide / P) ** -ζ * bundles
    volume = F / old_gross
    value = (1 + ξ) * price * volume

    installed = n.before(n["capital"])
    employment = (n["output"] / installed**α) ** (1 / (1 - α))
    L, factor_bill = (1 - α) * V0 * employment, W[..., None] * V0 * employment
    materials = np.einsum("isr,nis->nir", inputs, P_input) * n["output"]
    revenue = n["output_price"] * n["output"] * Y0
    untaxed = 1 - p.capital_wedge * p.has_run_in
    rental = ratio(untaxed * α * factor_bill, n.calibrated("capital") * installed)
    # Where a sector has no capital, its index follows the rental that a first unit would earn.
    idle = (1 / p.discount_factor - 1 + p.depreciation) * W[..., None] * employment / installed
    rental = np.where(V0 > 0, rental, idle)
    worth = (C / C[0]) ** -p.risk_aversion / Pc

    adjusting = np.zeros_like(W)
    frictions: dict[str, float] = {}
    if p.import_friction:
        sticky = foreign & (table > 0)
        adjusting, frictions = _frictions(n, F, table, sticky, guide - landed, worth)
        frictions["sales at home are free to change"] = largest(n["shadow_price"] - 1, ~foreign)
    distributors = (P * bundles).sum(axis=(2, 3, 4)) - (landed * F).sum(axis=(2, 3, 4))
    tariffs = (τ * price * volume).sum(axis=(2, 3, 4))
    earned = W * (n.calibrated("labour") - adjusting) + α * factor_bill.sum(axis=2)
    trade = value.sum(axis=(3, 4))
    gaps = {
        "zero profit": largest(ratio(factor_bill + materials, revenue) - 1, made),
        "goods markets clear": largest(ratio(value.sum(axis=(1, 4)), revenue) - 1, made),
        "numeraire": largest((ε * P_final).sum(axis=2)[:, 0] - 1),
        "labour markets clear": largest((L.sum(axis=2) + adjusting) / n.calibrated("labour") - 1),
        **capital_gaps(n, Px[..., None], rental, worth[..., None]),
        **saving_gaps(
            n,
            worth,
            surplus=trade.sum(axis=1) - trade.sum(axis=2),
            unspent=earned + tariffs + distributors - Pc * C - Px * X,
        ),
        **frictions,
    }
    by_sector = {
        "output": n["output"] * Y0,
        "employment": L,
        "investment": n["capital_formation"] * n.calibrated("capital"),
        "consumption": basket,
    }
    arrives, leaves, at_factory = (
        np.broadcast_to(x, F.shape).reshape(*trade.shape, -1)
        for x in (volume, (1 + ξ) * volume, price)
    )
    income = factor_bill.sum(axis=2)
    return Allocation(gaps, C, X, Pc, Px, income, arrives, leaves, at_factory, by_sector)


def _frictions(
    n: Nodes, F: Floats, table: Floats, sticky: Mask, premium: Floats, worth: Floats
) -> tuple[Floats, dict[str, float]]:
    """The labour spent on changing imports, and the distributors' Euler equation (C.4)."""
    p, before = n.p, n.before(F, table)
    W, λ = (x[:, :, None, None, None] for x in (n["wage"], worth))
    g = np.where(sticky, ratio(F, before) - 1, 0.0)
    paid = n.at(n.last & (p.terminal_rule == "author"), 0.0, g)
    later = n.at(n.last, 0.0, p.discount_factor * n.expected(λ * W * g * (1 + g)) / λ)
    margin = p.import_friction * (ratio(W * paid, before) - ratio(later, F))
    gap = largest((premium - margin) / (1 + ratio(p.import_friction, table)), sticky)
    return p.import_friction / 2 * (paid**2).sum(axis=(2, 3, 4)), {
        "Euler equation for imports": gap
    }
