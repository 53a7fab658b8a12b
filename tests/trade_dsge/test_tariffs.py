"""Tables that contain tariffs, and starts that have barriers of their own."""

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.errors import InputError
from brexitlab.scenario import Barrier, Scenario, State
from brexitlab.tables import Table
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.parameters import Geography, TradeDSGEParameters
from brexitlab.trade_dsge.proof import one_sector
from brexitlab.trade_dsge.proof.nodes import Nodes

STRUCTURES = ["baseline", "static_participation", "multi_sector", "multi_sector_frictions"]


def change(before, after, **state):
    """Home's barriers on all imports, before and after."""
    old, new = (
        [Barrier(importer="home", exporter="*", **rates)] if rates else []
        for rates in (before, after)
    )
    states = {"old": State(barriers=old), "new": State(barriers=new, **state)}
    return Scenario(announced=2015, start="old", states=states)


def level(before, after):
    return change({"tariff_level_pct": before}, {"tariff_level_pct": after})


@pytest.mark.parametrize("accounting", ["consistent", "published"])
@pytest.mark.parametrize("variant", STRUCTURES)
def test_cutting_a_high_tariff_is_a_gain(variant, accounting, failures):
    result = TradeDSGE(variant=variant, accounting=accounting, horizon=30).solve(level(40, 30))
    assert result.welfare_long_run.sel(region="GBR") > 0.2
    assert not failures(result)


def long_run_table(result):
    """The flows before tariffs in a one-sector result's last steady state."""
    p, regions = TradeDSGEParameters(**bl.results.parameters_of(result)), result.region.values
    geography = Geography.of(bl.results.scenario_of(result), regions.tolist(), ())
    a = one_sector.allocation(Nodes(result, p, geography))
    value = (a.shipped * a.factory_price)[-1].sum(axis=2)
    spent_on_inputs = value.sum(axis=0) - a.income[-1]
    share = spent_on_inputs / (spent_on_inputs + (a.price * (a.consumption + a.investment))[-1])
    return Table(value.T * share, value.T * (1 - share), regions=regions, sectors=["goods"])


def test_a_tariff_in_the_table_is_the_same_as_one_that_was_solved_for():
    model = TradeDSGE(variant="autarky", export_margin="none", horizon=20)
    containing = long_run_table(model.solve(change({}, {"tariff_pct": 40})))
    solved = model.solve(change({"tariff_pct": 40}, {"tariff_pct": 30, "ntb_pct": 2}))
    cut = change({"tariff_level_pct": 40}, {"tariff_level_pct": 30, "ntb_pct": 2})
    calibrated = model.replace(table=containing).solve(cut)
    for name in ("consumption", "investment", "gdp_volume", "bilateral_trade"):
        np.testing.assert_allclose(calibrated[name], solved[name], atol=1e-8)


@pytest.mark.parametrize("ntb", [0, 5])
def test_with_one_product_both_economies_lose_alike_from_a_cut(ntb):
    """Two sectors of which one is empty are one sector with no markup."""
    flows = np.array([[90, 10, 8], [10, 400, 30], [8, 30, 900]]) / 2
    table = Table(flows, flows, regions=["GBR", "EU27", "ROW"], sectors=["goods"])
    alike = {"armington_elasticity": 5, "capital_share": 0.3, "horizon": 20}
    model = TradeDSGE(table, variant="autarky", export_margin="none", **alike)
    cut = change({"tariff_level_pct": 40}, {"tariff_level_pct": 0, "ntb_pct": ntb})
    one, two = (
        model.replace(**k).solve(cut) for k in ({"variety_elasticity": 100}, {"sectors": 2})
    )
    np.testing.assert_allclose(one.welfare_long_run, two.welfare_long_run, rtol=0.05, atol=0.01)


@pytest.mark.parametrize("accounting", ["consistent", "published"])
@pytest.mark.parametrize("variant", STRUCTURES)
def test_a_table_that_already_contains_the_outcome(variant, accounting, failures):
    later = bl.read_table().replace(year=2022)
    scenario = change({}, {"ntb_pct": 5, "tariff_pct": 3}, in_tables_from=2021)
    model = TradeDSGE(later, variant=variant, accounting=accounting, horizon=30)
    result = model.solve(scenario)
    assert result.solution_iceberg.min() == pytest.approx(1 / 1.05 - 1)
    assert result.solution_table_tariff.max() == pytest.approx(0.03)
    assert not failures(result)
    assert result.imports_long_run.sel(region="GBR") < -5


def test_tariffs_that_leave_no_value_added_are_refused():
    for variant, words in [("baseline", "tariffs on its inputs"), ("multi_sector", "take all")]:
        with pytest.raises(InputError, match=words):
            TradeDSGE(variant=variant).solve(level(900, 0))
