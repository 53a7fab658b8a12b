"""The parameters with which an equilibrium may be out of reach, and what to set instead."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from brexitlab.trade_dsge.parameters import TradeDSGEParameters

_RARE_EXIT = 0.01
_LITTLE_COST = 0.95  # a curvature of investment


def doubts(p: TradeDSGEParameters, values: Mapping[str, Any]) -> Iterator[str]:
    """Advice for a solve that fails, given the calibrated `values`."""
    if p.export_margin != "none":
        # At this ζ the feedback from sales through entry to sales reaches one.
        θ = p.variety_elasticity
        if values["armington_elasticity"] >= (most := 1 + (θ - 1) / values["entry_response"].max()):
            yield (
                f"With armington_elasticity above {most:.3g}, entry and exit feed on themselves "
                "and the baseline is unstable. Set trade_elasticity instead, or use "
                'variant="no_extensive_margin".'
            )
    if p.export_margin == "dynamic" and p.exit_rate < _RARE_EXIT:
        yield f"With so little exit, it stops for decades: raise exit_rate to {_RARE_EXIT}."
    if p.sectors == 2 and p.import_friction > 0 and p.financial_markets == "autarky":
        yield "Imports that can hardly move need financing: allow bonds, or lower import_friction."
    if np.min(values.get("armington_elasticity", values.get("source_elasticity"))) < 1:
        yield "At an Armington elasticity below one no exchange rate may balance trade: raise it."
    if _LITTLE_COST < p.investment_curvature < 1:
        yield (
            "With next to no cost of adjusting capital, investment all but vanishes after a large "
            f"shock. Set investment_curvature to {_LITTLE_COST}, or to 1, where it may be negative."
        )
