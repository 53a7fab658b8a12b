"""Dispersions and fixed costs that meet the targets for exporters' size, number and exit."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from brexitlab._files import read_data_toml
from brexitlab.errors import InputError
from brexitlab.trade_dsge.economics.coarse_table import Accounts
from brexitlab.trade_dsge.economics.exporters import MOST_DISPERSION, ExportMarket, size_ratio
from brexitlab.trade_dsge.parameters import TradeDSGEParameters

_LEAST_DISPERSION = 0.02
# Below this, exit stops for decades after any shock, and Newton's method cannot find when.
_LEAST_EXIT_RATE = 0.002
_BY_MARKET = {
    "base_participation": "participation",
    "base_exporter_productivity": "productivity",
    "base_incumbency_value": "incumbency_value",
    "entry_cost": "entry_cost",
    "continuation_cost": "continuation_cost",
    "base_fixed_costs": "fixed_costs",
    "entry_response": "entry_response",
}


class _Exporter(NamedTuple):
    """A region's markets, its firms' shares in them, and its exports over its sales at home."""

    markets: list[ExportMarket]
    shares: list[float]
    openness: float

    def size_ratio(self, s: float) -> float:
        alike: dict[ExportMarket, float] = dict.fromkeys(self.markets, 0.0)
        for market, share in zip(self.markets, self.shares, strict=True):
            alike[market] += share
        markets = [replace(market, dispersion=s) for market in alike]
        return size_ratio(markets, list(alike.values()), self.openness)

    def exceeds(self, target: float) -> bool:
        """Whether exporters are larger than the target even if all firms are nearly alike."""
        return self.size_ratio(_LEAST_DISPERSION) >= target


def export_markets(p: TradeDSGEParameters, accounts: Accounts) -> tuple[dict[str, Any], list[str]]:
    """The parameters of every export market, and a note on targets that were out of reach."""
    if p.export_margin == "dynamic" and p.exit_rate < _LEAST_EXIT_RATE:
        raise InputError(
            f"exit_rate = {p.exit_rate:g} is below {_LEAST_EXIT_RATE}, the least that trade_dsge "
            'can solve. For exporters who never leave, use variant="no_extensive_margin".'
        )
    flows, θ = accounts.flows.sum(axis=(2, 3)), p.variety_elasticity
    by_route = (*_BY_MARKET, "base_export_profit", "destination_share")
    values = {name: np.zeros_like(flows) for name in by_route}
    values["profit_dispersion"] = (θ - 1) * p.by_region(
        "productivity_dispersion", accounts.geography
    )
    participation, too_open = p.by_region("export_participation", accounts.geography), []
    for j, region in enumerate(accounts.regions):
        abroad = [i for i in range(len(flows)) if i != j]
        exports = flows[abroad, j]
        weights = exports if p.destination_shares == "exports" else np.ones(len(abroad))
        own = _Exporter(
            [_market(p, n) for n in participation[j, abroad].tolist()],
            (weights / weights.sum()).tolist(),
            exports.sum() / flows[j, j] if flows[j, j] else np.inf,
        )
        if np.isnan(s := float(values["profit_dispersion"][j])):
            borrows = own.exceeds(p.exporter_size_ratio) and not p.is_changed("exporter_size_ratio")
            too_open += [region] * bool(borrows)
            s = _dispersion(_like_the_uk(p, own) if borrows else own, p.exporter_size_ratio, region)
        elif s > MOST_DISPERSION:
            raise InputError(
                f"productivity_dispersion: {s / (θ - 1):g} leaves non-exporters no sales. With "
                f"this variety_elasticity it may be at most {MOST_DISPERSION / (θ - 1):.3g}."
            )
        values["profit_dispersion"][j] = s
        for i, ω, market in zip(abroad, own.shares, own.markets, strict=True):
            market = replace(market, dispersion=s)
            for name, attribute in _BY_MARKET.items():
                values[name][i, j] = getattr(market, attribute)
            per_firm = flows[i, j] / ω if ω else exports.sum()
            values["destination_share"][i, j] = ω
            values["base_export_profit"][i, j] = per_firm / (θ * market.productivity)
    note = (
        f"Exports are too large in {' and '.join(too_open)} for so few exporters to be only "
        f"{p.exporter_size_ratio:g} times the size of other firms, so productivity there is "
        "as dispersed as in the paper's UK."
    )
    return values, [note] if too_open else []


def _market(p: TradeDSGEParameters, n: float, exit_rate: float | None = None) -> ExportMarket:
    leaving = 1 - n if p.export_margin == "static" else exit_rate or p.exit_rate
    return ExportMarket(n, leaving, 1, p.discount_factor)


def _like_the_uk(p: TradeDSGEParameters, own: _Exporter) -> _Exporter:
    """The region at the UK's openness and, if that is not enough, with the paper's exporters."""
    openness = read_data_toml("calibrations/trade_dsge.toml")["fallback"]["openness"]
    if not (closed := own._replace(openness=openness)).exceeds(p.exporter_size_ratio):
        return closed
    paper = p.variants()[p.variant]
    return _Exporter([_market(p, paper["export_participation"], paper["exit_rate"])], [1], openness)


def _dispersion(exporter: _Exporter, target: float, region: str) -> float:
    """The dispersion of log profit at which exporters are `target` times the size of the rest."""
    size, low, high = exporter.size_ratio, _LEAST_DISPERSION, MOST_DISPERSION
    if not size(low) < target < size(high):
        bound = f"above {size(low):.3g}" if target <= size(low) else f"below {size(high):.3g}"
        raise InputError(
            f"exporter_size_ratio = {target:g} cannot be met in {region}, whose exports are "
            f"{exporter.openness:.0%} of its sales at home. Set it {bound}, give that region a "
            'productivity_dispersion, or use variant="no_extensive_margin".'
        )
    # Bisection, because importing SciPy's root finders takes longer than a whole solve.
    while high - low > 1e-14:
        middle = (low + high) / 2
        low, high = (middle, high) if size(middle) < target else (low, middle)
    return (low + high) / 2
