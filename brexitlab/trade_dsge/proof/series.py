"""What each reported series measures, as a change from some nodes to others."""

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices
from brexitlab.trade_dsge.proof.nodes import INDUSTRY, REGION, ROUTE, Allocation, Nodes

Changes = dict[str, tuple[tuple[str, ...], Floats]]

_PAIR = ("region", "counterpart")


def _percent(new: Floats, old: Floats) -> Floats:
    return np.asarray(100 * (new / np.where(old > 0, old, np.nan) - 1))


def totals(a: Allocation, groups: Floats, new: Indices, old: Indices) -> Changes:
    """The common series, for groups of regions that are rows of ones and zeros."""
    levels = []
    for nodes in (new, old):
        C, X, volume = a.consumption[nodes], a.investment[nodes], a.volume[nodes].sum(axis=3)
        traded = (a.factory_price[old] * a.shipped[nodes]).sum(axis=3)
        output = a.price[old] * C + a.investment_price[old] * X
        output += traded.sum(axis=1) - traded.sum(axis=2)
        summed = {"gdp": C + X, "gdp_volume": output, "consumption": C, "investment": X}
        levels.append(
            {name: values @ groups.T for name, values in summed.items()}
            | {
                "exports": np.einsum("nij,gi,gj->ng", volume, 1 - groups, groups),
                "imports": np.einsum("nij,gi,gj->ng", volume, groups, 1 - groups),
            }
        )
    return {name: (REGION, _percent(levels[0][name], levels[1][name])) for name in levels[0]}


def details(n: Nodes, a: Allocation, new: Indices, old: Indices) -> Changes:
    """Every other series."""
    (levels, shares), (old_levels, old_shares) = _levels(n, a, new), _levels(n, a, old)
    found = {k: (dims, _percent(x, old_levels[k][1])) for k, (dims, x) in levels.items()}
    return found | {k: (dims, 100 * (x - old_shares[k][1])) for k, (dims, x) in shares.items()}


def _levels(n: Nodes, a: Allocation, nodes: Indices) -> tuple[Changes, Changes]:
    """Those that are reported in percent, and those in points of GDP."""
    gdp, P, volume = a.income[nodes], a.price[nodes], a.volume[nodes].sum(axis=3)
    value = (a.factory_price[nodes] * a.shipped[nodes]).sum(axis=3)
    partner = n.geography.side == 1
    levels: Changes = {
        "exports_to_partner": ((), volume[:, partner, 0].sum(axis=1)),
        "imports_from_partner": ((), volume[:, 0, partner].sum(axis=1)),
        "bilateral_trade": (ROUTE, value / gdp.sum(axis=1)[:, None, None]),
        "bilateral_volume": (ROUTE, volume),
        "real_exchange_rate": (_PAIR, np.einsum("nr,nc->nrc", 1 / P, P)),
    }
    if n.p.export_margin != "none":
        firms = n["participation"][nodes] * n.calibrated("destination_share")
        levels["export_participation"] = ROUTE, firms
    levels |= {f"sector_{name}": (INDUSTRY, x[nodes]) for name, x in a.by_sector.items()}
    return levels, {
        "net_exports": (REGION, (value.sum(axis=1) - value.sum(axis=2)) / gdp),
        "foreign_assets": (REGION, n["bonds"][nodes] / gdp),
        "bilateral_net_exports": (_PAIR, (value.swapaxes(1, 2) - value) / gdp[:, :, None]),
    }
