import numpy as np
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.results import COMMON_VARIABLES
from brexitlab.trade_dsge import TradeDSGE

BREXITS = {"outcome": ["soft", "hard"], "region": "GBR"}
CHANGES = [name for name in COMMON_VARIABLES if name != "probability"]


@pytest.mark.parametrize(
    ("model", "variable", "independent", "tolerance"),
    [
        ("gvc", "welfare_long_run", [-0.330, -0.936], 0.002),
        ("trade_dsge", "welfare_long_run", [-0.387, -1.159], 0.005),
        ("trade_dsge", "gdp_long_run", [-0.42, -1.35], 0.005),
        ("firms", "welfare_long_run", [-0.49, -1.38], 0.03),
        ("firms", "gdp_long_run", [-1.30, -3.67], 0.03),
    ],
)
def test_agrees_with_independent_implementations(
    comparison, model, variable, independent, tolerance
):
    ours = comparison[variable].sel(model=model, **BREXITS)
    assert ours.values == pytest.approx(independent, abs=tolerance)


def test_is_the_common_dataset_with_a_model_dimension(comparison):
    assert list(comparison.data_vars)[: len(COMMON_VARIABLES)] == list(COMMON_VARIABLES)
    assert all(comparison[n].dims == ("model", *d.dims) for n, d in COMMON_VARIABLES.items())
    assert comparison["region"].values.tolist() == ["GBR", "EU27", "ROW"]
    assert comparison["as_of"].values.tolist() == ["member", "leave"]
    assert comparison["gdp"].sel(region="GBR").notnull().all()


def test_what_a_model_has_no_concept_of_is_nan(comparison):
    assert comparison["welfare_long_run"].sel(model="firms", region="EU27").isnull().all()
    assert comparison["investment"].sel(model="gvc").isnull().all()


def test_notes_say_where_wedges_came_from_and_why_gdp_falls_further(comparison):
    assert "firms: Sales wedges came from gvc" in comparison.attrs["notes"]
    assert "hours fall at a fixed wage" in comparison.attrs["notes"]


def test_bridge_hands_firms_the_real_income_of_gvc():
    """With capital and labour given, output is a CES sum of the wedges, which must equal W."""
    income = 1 + bl.run("gvc")["welfare_long_run"].sel(region="GBR") / 100
    nu = 0.4
    scenario = bl.bridge("steinberg2017", firms=Firms(profit_share=nu))
    for outcome in ("soft", "hard"):
        groups = scenario.states[outcome].wedge.groups
        output = sum(g.share * (1 + g.sales_pct / 100) ** (1 / nu) for g in groups) ** nu
        assert output == pytest.approx(income.sel(outcome=outcome).item(), abs=1e-12)


def test_a_start_with_barriers_gains_from_reform_in_every_model():
    gains = bl.compare("steinberg2017_reform1")["welfare_long_run"].sel(region="GBR").max("outcome")
    assert (gains > 0.9).all()


def test_no_shock_gives_zero_in_every_model():
    nothing = bl.compare(bl.load_scenario().scaled(0))
    assert nothing["welfare_realised"].sel(region="GBR").notnull().all()
    assert all(abs(nothing[name]).max() < 1e-7 for name in CHANGES)


def test_wedges_alone_give_the_trade_models_nan_and_a_note():
    result = bl.compare("faccini2020")
    assert result["welfare_long_run"].sel(model=["gvc", "trade_dsge"]).isnull().all()
    assert result["welfare_long_run"].sel(model="firms", **BREXITS).notnull().all()
    assert all(f"{name}: " in result.attrs["notes"] for name in ("gvc", "trade_dsge"))


def test_any_object_with_a_name_and_solve_is_a_model(thumb):
    class Bare:
        name = "bare"

        def solve(self, scenario):
            loss = xr.DataArray([[-1.0]], {"region": ["GBR"], "outcome": ["hard"]})
            return xr.Dataset({"welfare_long_run": loss})

    result = bl.compare(None, [thumb(), thumb(0.2), Bare(), "gvc"])
    hard = result["welfare_long_run"].sel(outcome="hard", region="GBR")
    assert result["model"].values.tolist() == ["thumb", "thumb (2)", "bare", "gvc"]
    assert hard.values[:3] == pytest.approx([-1.174, -2.348, -1])
    assert result["gdp"].sel(model="bare").isnull().all()
    assert bl.check(result)["passed"].all()


@pytest.mark.parametrize("models", [[], [GVC], [object()], ["gcv"]])
def test_what_is_not_a_model_is_refused(models):
    with pytest.raises(bl.InputError, match="model"):
        bl.compare(None, models)


@pytest.mark.parametrize("model", [GVC, TradeDSGE])
def test_a_model_takes_its_table_as_a_file_too(model, tmp_path):
    bl.read_table().save(tmp_path / "table.npz")
    assert model(tmp_path / "table.npz").table == bl.read_table()


def test_a_models_own_table_reaches_the_bridge():
    coarse = bl.read_table().aggregate(sectors="all")
    both = bl.compare(None, [TradeDSGE(coarse), Firms()])
    alone = bl.run("firms", table=coarse)
    np.testing.assert_allclose(both["gdp_long_run"].sel(model="firms"), alone["gdp_long_run"])


def test_whole_wiod_table_and_another_pair_of_countries(shared):
    table = bl.read_table(shared / "data/mrio/wiod2013_2011.npz")
    uk = bl.compare(None, [GVC(table, armington_elasticity=5), "trade_dsge"], table=table)
    assert uk["welfare_long_run"].sel(model="gvc", **BREXITS).values == pytest.approx(
        [-0.36, -1.03], abs=0.01
    )
    other = bl.compare(bl.load_scenario().replace(home="USA", partner="CHN"), table=table)
    assert other["region"].values.tolist() == ["USA", "CHN", "ROW"]
    assert (other["welfare_long_run"].sel(region="USA", outcome="soft") < 0).all()
    assert "British" in other.attrs["notes"]
