"""Random parameters for `trade_dsge`, over the ranges that its manual page calls supported."""

from typing import Any

from hypothesis import strategies as st

from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE

# The least and the greatest supported value of each number.
RANGES = {
    "discount_factor": (0.9, 0.99),
    "risk_aversion": (0.5, 10.0),
    "depreciation": (0.02, 0.2),
    "capital_share": (0.2, 0.5),
    "investment_curvature": (0.3, 0.95),
    "trade_elasticity": (0.0, 10.0),
}
ONE_SECTOR_RANGES = {
    "variety_elasticity": (4.0, 10.0),
    "export_participation": (0.1, 0.6),
    "exit_rate": (0.01, 0.3),
}
TWO_SECTOR_RANGES = {"consumption_elasticity": (0.3, 2.0)}
PROFIT_DISPERSION = (0.8, 2.5)  # (variety_elasticity - 1) * productivity_dispersion
IMPORT_FRICTION = (0.0, 400.0)
HORIZON = (20, 120)


def _between(low: float, high: float) -> st.SearchStrategy[float]:
    return st.floats(low, high).map(lambda value: round(value, 4))


@st.composite
def trade_dsge_models(draw: st.DrawFn, table: Table | None = None) -> TradeDSGE:
    """Models of every structure and both accountings, on `table` or the built-in one.

    The dispersion of productivity is drawn itself, because in a very open economy no dispersion
    meets a given `exporter_size_ratio`.
    """
    variant = draw(st.sampled_from(["baseline", "multi_sector"]))
    ranges = RANGES | (ONE_SECTOR_RANGES if variant == "baseline" else TWO_SECTOR_RANGES)
    values: dict[str, Any] = {name: draw(_between(*ends)) for name, ends in ranges.items()}
    if variant == "baseline":
        values["export_margin"] = draw(st.sampled_from(["dynamic", "static", "none"]))
        values["productivity_dispersion"] = [
            draw(_between(*PROFIT_DISPERSION)) / (values["variety_elasticity"] - 1)
            for _ in range(3)
        ]
    else:
        values["import_friction"] = draw(st.just(0.0) | _between(*IMPORT_FRICTION))
    return TradeDSGE(
        table,
        variant=variant,
        accounting=draw(st.sampled_from(["consistent", "published"])),
        financial_markets=draw(st.sampled_from(["bonds", "autarky"])),
        horizon=draw(st.integers(*HORIZON)),
        **values,
    )
