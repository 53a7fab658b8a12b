"""Questions that the papers never asked. Expected values are from independent implementations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brexitlab as bl
from brexitlab import GVC, TradeDSGE
from brexitlab.results import parameters_of
from brexitlab.studies.catalogue import models_with
from brexitlab.testing import assert_uniform_barriers_agree, tables, uneven_scenarios


def shock(*barriers, start=()):
    states = {"before": {"barriers": start}, "after": {"barriers": barriers}}
    return bl.Scenario(announced=2020, start="before", states=states)


def uk(result, name="welfare_long_run", **labels):
    return result[name].sel(region="GBR", **labels).squeeze().values


@pytest.fixture(scope="module")
def wiod(shared):
    return bl.read_table(shared / "data/mrio/wiod2013_2011.npz")


@pytest.mark.parametrize(
    ("barrier", "independent"),
    [
        ({"exporter": "RUS", "both_ways": True, "ntb_pct": 1000}, -0.164),
        ({"exporter": "*", "sector": "c15", "tariff_pct": 100}, -0.588),
        ({"exporter": "CHN", "tariff_pct": 25}, -0.015),
    ],
)
def test_narrow_barriers_on_the_world_table(wiod, barrier, independent):
    question = shock({"importer": "GBR", **barrier})
    both = bl.compare(question, [GVC(wiod, armington_elasticity=5), TradeDSGE(wiod)])
    assert uk(both, model="trade_dsge") == pytest.approx(independent, abs=0.002)
    assert uk(TradeDSGE(wiod).solve(question)) == pytest.approx(independent, abs=0.06)


def test_a_prohibitive_tariff_on_goods_is_a_loss_in_both_models():
    question = shock({"importer": "GBR", "exporter": "*", "sector": "goods", "tariff_pct": 300})
    assert (uk(bl.compare(question, ["gvc", "trade_dsge"])) < 0).all()


@pytest.mark.parametrize("key", ["tariff_level_pct", "tariff_pct"])
def test_cutting_a_high_tariff_is_a_gain_in_both_models(key):
    high, lower = ({"importer": "GBR", "exporter": "*", key: rate} for rate in (40, 30))
    assert (uk(bl.compare(shock(lower, start=[high]), ["gvc", "trade_dsge"])) > 0.1).all()


def test_both_models_follow_a_share_that_one_was_given():
    alone = uk(TradeDSGE(ntb_share=0.1).solve("siameh2022"))
    for models in ([GVC(ntb_share=0.1), TradeDSGE()], [GVC(), TradeDSGE(ntb_share=0.1)]):
        both = bl.compare("siameh2022", models)
        np.testing.assert_allclose(uk(both, model="trade_dsge"), alone)
        assert uk(both, model="gvc", outcome="hard") == pytest.approx(-0.36, abs=0.01)
    assert -0.7 < alone[1] < -0.2


def test_a_users_tariffs_and_elasticities_reach_trade_dsge():
    gvc = GVC(tariffs=[("GBR", "ROW", "goods", 20)], trade_elasticity={"goods": 2})
    theirs = parameters_of(bl.compare("what_next", [gvc, "trade_dsge"]))["trade_dsge"]
    assert theirs["tariffs"] == gvc.parameters["tariffs"]
    assert theirs["product_elasticity"] == {"goods": 3}


def test_models_that_were_set_apart_are_said_to_have_different_shocks():
    models = [GVC(ntb_share=0.1), TradeDSGE(ntb_share=0.5)]
    assert "different ntb_share" in bl.compare("siameh2022", models).attrs["caveats"]


def test_explain_books_other_costs_under_their_own_name():
    runs = (GVC(ntb_share=0.1), "siameh2022"), (TradeDSGE(), "siameh2022")
    asked = bl.explain(*runs, variable="welfare_long_run")
    saved = bl.explain(*(bl.run(*run) for run in runs), variable="welfare_long_run")
    assert "cost_assumptions" not in asked["factor"] and abs(asked["contribution"]).max() < 0.3
    assert (saved["contribution"].idxmin("factor") == "cost_assumptions").all()


@settings(max_examples=12)
@given(st.data())
def test_uniform_barriers_stand_for_uneven_ones(data):
    table = data.draw(tables())
    model = TradeDSGE(table, export_margin="none", horizon=30, product_elasticity=5)
    assert_uniform_barriers_agree(model, data.draw(uneven_scenarios(table)))


def test_a_question_that_turns_on_detail_is_warned_of(comparison):
    """The ban falls on a product that has no substitute, which one sector cannot show."""
    question = shock({"importer": "GBR", "exporter": "*", "sector": "services", "ntb_pct": 300})
    model = TradeDSGE(product_elasticity={"goods": 12, "services": 1.2})
    assert "detail that trade_dsge lacks" in bl.run(model, question).attrs["caveats"]
    assert not comparison.attrs["caveats"]


def test_a_setting_goes_to_one_model_or_to_all_that_have_it():
    gvc, dsge, firms = models_with(
        {"gvc.risk_aversion": 3, "risk_aversion": 4, "variant": "autarky"}
    )
    assert (gvc.risk_aversion, dsge.risk_aversion, dsge.variant) == (3, 4, "autarky")
    assert firms == bl.Firms()
    for key, message in [
        ("gcv.x", "Did you mean 'gvc'"),
        ("risk", "risk_aversion"),
        ("gvc.x", "gvc:"),
    ]:
        with pytest.raises(bl.InputError, match=message):
            models_with({key: 1})


def test_named_countries_are_reported_beside_the_whole_groups(wiod, failures):
    models = [GVC(wiod, armington_elasticity=5), TradeDSGE(wiod, horizon=40), "firms"]
    apart = bl.compare(None, models, regions=["Ireland", "usa"])
    assert apart["region"].values.tolist() == ["GBR", "EU27", "ROW", "IRL", "USA"]
    hard = apart["welfare_long_run"].sel(outcome="hard")
    assert hard.sel(model="gvc", region="IRL") == pytest.approx(-0.932, abs=0.01)
    assert (
        hard.sel(model="trade_dsge", region="IRL") < hard.sel(model="trade_dsge", region="EU27") < 0
    )
    together = bl.compare(None, models[:2])["welfare_long_run"].sel(outcome="hard", region="EU27")
    np.testing.assert_allclose(hard.sel(region="EU27")[:2], together, atol=0.02)
    assert not failures(apart)
    with pytest.raises(bl.InputError, match="Did you mean 'Ireland'"):
        bl.compare(None, models, regions=["Irelnd"])
