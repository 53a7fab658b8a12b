"""Random parameters for `trade_dsge`, over the ranges that its manual page calls supported."""

from typing import Any

from hypothesis import strategies as st

from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE

_SIDES = ("GBR", "EU27", "ROW")


def _between(low: float, high: float) -> st.SearchStrategy[float]:
    """Often an end of the range. Four decimals, so that a failing example stays readable."""
    return st.floats(low, high).map(lambda value: round(value, 4)) | st.sampled_from([low, high])


@st.composite
def _one_sector(draw: st.DrawFn) -> dict[str, Any]:
    θ, margin = draw(_between(4, 10)), draw(st.sampled_from(["dynamic", "static", "none"]))
    if margin == "none":
        return {"variant": "no_extensive_margin", "variety_elasticity": θ}
    dispersion = _between(0.8, 2.5).map(lambda s: s / (θ - 1))
    return {
        "export_margin": margin,
        "variety_elasticity": θ,
        # Past θ exporters gain from each other's entry, and equilibria need not be unique.
        "armington_elasticity": draw(_between(1, 0.9 * θ)),
        "export_participation": draw(_between(0.1, 0.6)),
        "exit_rate": draw(_between(0.01, 0.3)),
        # Drawn itself, because in a very open economy none meets a given exporter_size_ratio.
        "productivity_dispersion": draw(st.tuples(dispersion, dispersion, dispersion) | dispersion),
    }


@st.composite
def _two_sectors(draw: st.DrawFn, may_stick: bool) -> dict[str, Any]:
    friction = st.just(0.0) | _between(0, 400) if may_stick else st.just(0.0)
    return {
        "variant": "multi_sector",
        "consumption_elasticity": draw(_between(0.3, 2)),
        "import_friction": draw(friction),
    }


@st.composite
def trade_dsge_models(draw: st.DrawFn, table: Table | None = None) -> TradeDSGE:
    """Models of every structure and both accountings, on `table` or the built-in one.

    Up to two of the table's countries are solved apart.
    """
    countries = [name for name in (table.regions if table else ()) if name not in _SIDES]
    apart = (
        st.lists(st.sampled_from(countries), max_size=2, unique=True) if countries else st.none()
    )
    markets = draw(st.sampled_from(["bonds", "autarky"]))
    accounting = draw(st.sampled_from(["consistent", "published"]))
    # Imports that can hardly move may leave no equilibrium if a gap cannot be financed, or if the
    # published run's British debts and investment are forced on some other world.
    may_stick = markets == "bonds" and (accounting == "consistent" or table is None)
    economy = draw(_one_sector() | _two_sectors(may_stick))
    if "armington_elasticity" not in economy:
        economy["armington_elasticity"] = draw(_between(1, 11))
    return TradeDSGE(
        table,
        regions=draw(apart),
        accounting=accounting,
        financial_markets=markets,
        horizon=draw(st.integers(20, 120)),
        discount_factor=draw(_between(0.9, 0.99)),
        risk_aversion=draw(_between(0.5, 10)),
        depreciation=draw(_between(0.02, 0.2)),
        capital_share=draw(_between(0.2, 0.5)),
        investment_curvature=draw(_between(0.3, 0.95) | st.just(1.0)),
        **economy,
    )
