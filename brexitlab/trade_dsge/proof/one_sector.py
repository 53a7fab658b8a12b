"""The one-sector equilibrium (section 2.6), in levels, from the reported Table 2."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from brexitlab.numerics.arrays import Floats
from brexitlab.trade_dsge.proof.calibration import exporters_at_rest
from brexitlab.trade_dsge.proof.households import capital_gaps, saving_gaps
from brexitlab.trade_dsge.proof.nodes import Allocation, Nodes, largest


def allocation(n: Nodes) -> Allocation:
    """What firms and households do at each node, and how well it fits together."""
    p, table = n.p, n.flows.sum(axis=(2, 3))
    α, θ, δ = p.capital_share, p.variety_elasticity, p.depreciation
    η, μ, ζ = map(n.calibrated, ("value_added_share", "armington_share", "armington_elasticity"))
    W, P, R, Y = (
        n["wage"],
        n["consumer_price"],
        n["rental"],
        n["absorption"] * n.spending.sum((1, 2, 3)),
    )
    K, K0 = n.before(n["capital"]) * n.calibrated("capital"), n.calibrated("capital")
    X = δ * K0 * n["capital_formation"]
    old_gross = 1 + n.table_tariff
    ξ, τ = n["iceberg"][n.state], old_gross * (1 + n["tariff"][n.state]) - 1

    def factor_cost(rental: Floats | float, wage: Floats | float) -> Floats:
        return np.asarray((rental / α) ** α * (wage / (1 - α)) ** (1 - α))

    cost = η * factor_cost(R, W) + (1 - η) * P
    base_cost = η * factor_cost(1 / p.discount_factor - 1 + δ, 1.0) + 1 - η
    variety = 1.0 if p.export_margin == "none" else n["exporter_productivity"] ** (1 / (1 - θ))
    price = (1 + ξ) * (cost / base_cost)[:, None, :] * variety
    volume = μ / old_gross * ((1 + τ) / old_gross * price / P[:, :, None]) ** -ζ * Y[:, :, None]
    value = price * volume
    sales = value.sum(axis=1)
    made = (θ - 1) / θ * sales / cost
    factor_bill, M = η * factor_cost(R, W) * made, (1 - η) * made
    C = Y - X - M

    firms = _Exporters({}, np.zeros_like(W))
    if p.export_margin != "none":
        firms = _exporters(n, table, value)
    transfers = (p.accounting == "published") * ξ * value
    aid = transfers.sum(axis=1) - transfers.sum(axis=2)
    dividends = sales / θ - W * firms.fixed_labour
    earned = W * n.calibrated("labour") + R * K + (τ * value).sum(axis=2) + dividends + aid
    worth = (C / C[0]) ** -p.risk_aversion / P
    spent = ((1 + τ) * value).sum(axis=2)
    gaps = {
        "distributors make no profit": largest((spent / (P * Y) - 1) / (1 - ζ)),
        "numeraire": largest(P[:, 0] - 1),
        "labour markets clear": largest(
            ((1 - α) * factor_bill / W + firms.fixed_labour) / n.calibrated("labour") - 1
        ),
        "capital markets clear": largest(α * factor_bill / (R * K) - 1),
        **capital_gaps(n, P, R, worth),
        **saving_gaps(
            n, worth, surplus=sales - value.sum(axis=2) + aid, unspent=earned - P * (C + X)
        ),
        **firms.gaps,
    }
    arrives, leaves, at_factory = (
        x[..., None] for x in (volume, (1 + ξ) * volume, price / (1 + ξ))
    )
    return Allocation(gaps, C, X, P, P, sales - P * M, arrives, leaves, at_factory, {})


class _Exporters(NamedTuple):
    gaps: dict[str, float]
    fixed_labour: Floats


def _exporters(n: Nodes, table: Floats, value: Floats) -> _Exporters:
    """Cutoffs (18, 19), the firms' Bellman equation (16) and their law of motion (20)."""
    θ = n.p.variety_elasticity
    ω, κ0, κ1 = map(n.calibrated, ("destination_share", "entry_cost", "continuation_cost"))
    s = (θ - 1) * n.calibrated("productivity_dispersion")
    at_home, mean = np.eye(len(table), dtype=bool), np.exp(s**2 / 2)
    served = ~at_home & (table > 0)
    target, _, _, Z0 = exporters_at_rest(n, s)

    Z, mass, W = Z0 * n["exporter_productivity"], n["participation"], n["wage"][:, None, :]
    π, ΔV = value / (θ * ω * Z), n["incumbency_value"] * table / (θ * ω * Z0)

    def above_cutoff(κ: Floats) -> tuple[Floats, Floats]:
        cutoff = (n.beforehand(W) * κ - n.beforehand(ΔV)) / n.beforehand(π)
        score = np.log(np.maximum(cutoff, 0)) / s
        return ndtr(-score), mean * ndtr(s - score)

    (G_new, Z_new), (G_old, Z_old) = above_cutoff(κ0), above_cutoff(κ1)
    old = n.before(mass, target)
    incumbent = π * Z_old + G_old * (ΔV - W * κ1)
    entrant = π * Z_new + G_new * (ΔV - W * κ0)
    continuation = n["bond_price"][:, None, :] * n.expected(incumbent - entrant)
    gaps = {
        "Bellman equation of exporters": largest((continuation - ΔV) / κ0, served),
        "conservation of firms": largest(old * G_old + (1 - old) * G_new - mass, served),
        "productivity of exporters": largest((old * Z_old + (1 - old) * Z_new) / Z - 1, served),
    }
    fillers = [
        n[name] - 1 for name in ("exporter_productivity", "participation", "incumbency_value")
    ]
    gaps["all firms sell at home"] = largest(fillers, at_home)
    labour = np.where(served, ω * (old * G_old * κ1 + (1 - old) * G_new * κ0), 0.0)
    return _Exporters(gaps, labour.sum(axis=1))
