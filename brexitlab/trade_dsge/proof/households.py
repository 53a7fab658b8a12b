"""The conditions for saving and investment, which both economies share."""

import numpy as np

from brexitlab.numerics.arrays import Floats
from brexitlab.trade_dsge.proof.nodes import Nodes, largest


def capital_gaps(n: Nodes, price: Floats, rental: Floats, worth: Floats) -> dict[str, float]:
    """The law of motion and the Euler equation, given the marginal utility `worth` of money."""
    p, Q = n.p, n["bond_price"].reshape(worth.shape)
    δ, φ = p.depreciation, p.investment_curvature
    K, K_before = n["capital"], n.before(n["capital"])
    rate = δ * n["capital_formation"] / K_before
    built = (δ ** (1 - φ) * rate**φ - (1 - φ) * δ) / φ
    q = price * (rate / δ) ** (1 - φ)
    payoff = rental + q * (1 - δ + built) - price * rate
    if p.sectors == 1:
        value = p.discount_factor * n.expected(worth * payoff) / worth
    else:
        value = Q * n.expected(payoff)
    euler = n.at(n.last & ~n.steady, rate / δ - 1, value / q - 1)
    if p.terminal_rule == "author":
        built = n.at(n.one_left, rate, built)
        frictionless = n.one_left | (n.two_left & (p.sectors == 2))
        euler = n.at(frictionless, Q * n.expected(rental + (1 - δ) * price) / price - 1, euler)
    return {
        "capital accumulation": largest((1 - δ + built) * K_before / K - 1),
        "Euler equation for capital": largest(euler),
    }


def saving_gaps(n: Nodes, worth: Floats, *, surplus: Floats, unspent: Floats) -> dict[str, float]:
    """The conditions for bonds, given each region's foreign `surplus` and `unspent` income.

    The solver imposes neither the budgets nor one of the balances of payments.
    """
    p, B, Q, gdp = n.p, n["bonds"], n["bond_price"], n.gdp
    first = np.zeros(len(gdp))
    if p.has_run_in and p.financial_markets == "bonds":
        first = p.by_region("initial_foreign_assets", n.geography) * gdp
        lenders = np.isnan(first) if np.isnan(first).any() else np.arange(len(gdp)) == 1
        first = np.where(lenders, -first[~lenders].sum() * gdp / gdp[lenders].sum(), first)
    B_before = n.inherited(B, first)
    saving = Q * B - B_before
    if p.financial_markets == "autarky":
        market = largest(B / gdp)
    else:
        market = largest([largest(B.sum(axis=1) / gdp.sum()), largest(Q / Q[:, :1] - 1)])
    return {
        "Euler equation for bonds": largest(p.discount_factor * n.expected(worth) / worth / Q - 1),
        "bond market clears": market,
        "foreign assets settle": largest(((B - B_before) / gdp)[n.last]),
        "balance of payments": largest((surplus - saving) / gdp),
        "Walras's law": largest((unspent - saving).sum(axis=1) / gdp.sum()),
        "household budgets": largest((unspent - saving) / gdp),
    }
