"""Against solutions derived by another route."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import root

from brexitlab.scenario import Barrier, Scenario, State
from brexitlab.tables import Table
from brexitlab.testing import tables
from brexitlab.trade_dsge import TradeDSGE


def at_once(*barriers):
    states = {"member": State(), "new": State(barriers=barriers)}
    return Scenario(announced=2015, start="member", states=states)


def autarky_long_run(table, model, iceberg, tariff):
    """Consumption in changes, by a static trade model in which capital earns a fixed real return.

    Labour is fixed and inputs are Leontief, so output follows the real wage to the power α.
    """
    α, θ, ζ = model.capital_share, model.variety_elasticity, model.armington_elasticity
    bought = (table.intermediate + table.final_by_region).T
    output, inputs = table.output, table.intermediate.sum(axis=0)
    materials = θ / (θ - 1) * inputs / output
    rental = 1 / model.discount_factor - 1 + model.depreciation
    investment = model.depreciation * α * (table.value_added - output / θ) / rental

    def economy(logs):
        wage, price = np.exp(logs[:3]), np.exp(np.r_[0, logs[3:]])
        made = (wage / price) ** α
        cost = (1 - materials) * wage / made + materials * price
        landed = (1 + tariff) * (1 + iceberg) * cost
        shares = bought / output[:, None] * (landed / price[:, None]) ** (1 - ζ)
        sales = output * cost * made
        spending = sales / (shares / (1 + tariff)).sum(axis=1)  # trade is balanced
        demand = spending @ (shares / (1 + tariff))
        consumption = spending / price - inputs * made - investment * wage / price
        return np.r_[shares.sum(axis=1) - 1, (demand / sales - 1)[:2]], consumption

    found = root(lambda logs: economy(logs)[0], np.zeros(5), tol=1e-14)
    gaps, consumption = economy(found.x)
    assert np.abs(gaps).max() < 1e-12
    return 100 * (consumption / (table.value_added - investment) - 1)


@given(tables(), st.floats(1.5, 9), st.floats(-3, 25), st.floats(0, 20))
def test_autarky_without_an_export_margin_ends_in_the_static_solution(table, ζ, ntb, duty):
    model = TradeDSGE(table, variant="autarky", export_margin="none", armington_elasticity=ζ)
    result = (
        model.replace(horizon=300)
        .solve(
            at_once(
                Barrier(importer="home", exporter="partner", ntb_pct=ntb, tariff_pct=duty),
                Barrier(importer="partner", exporter="home", ntb_pct=ntb / 2),
            )
        )
        .sel(outcome="new")
    )
    iceberg, tariff = np.zeros((2, 3, 3))
    iceberg[0, 1], iceberg[1, 0], tariff[0, 1] = ntb / 100, ntb / 200, duty / 100
    small = table.around("GBR", "EU27").aggregate(sectors="all").balance()
    expected = autarky_long_run(small, model, iceberg, tariff)
    assert result.welfare_long_run.values == pytest.approx(expected, abs=1e-7)
    assert result.consumption.isel(year=-1).values == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("margin", ["dynamic", "static", "none"])
def test_the_trade_elasticity_is_what_a_small_flow_shows(margin):
    """A flow too small to move wages or prices answers to its own cost alone."""
    flows = np.array([[90, 1e-4, 10], [1e-4, 90, 10], [10, 10, 900]]) / 2
    table = Table(flows, flows, regions=["GBR", "EU27", "ROW"], sectors=["all"])
    model = TradeDSGE(table, export_margin=margin, trade_elasticity=4, financial_markets="autarky")
    result = model.solve(at_once(Barrier(importer="home", exporter="partner", ntb_pct=1e-4)))
    fall = -result.bilateral_trade_long_run.sel(exporter="EU27", importer="GBR").item()
    assert fall / 1e-4 == pytest.approx(4, rel=1e-3)
    assert (result.calibrated_armington_elasticity.item() == 5) == (margin == "none")


def test_one_fixed_cost_gives_incumbency_no_value(brexit):
    result = TradeDSGE(variant="static_participation").solve(brexit)
    np.testing.assert_allclose(result.calibrated_entry_cost, result.calibrated_continuation_cost)
    assert abs(result.solution_incumbency_value.sel(exporter="GBR", importer="EU27")).max() < 1e-12
