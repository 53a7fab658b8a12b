"""What theory says of every economy that the strategies draw."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.testing import assert_contract, firms_models, scenarios

fixed_wage = firms_models(labour_market="fixed_wage")
with_wedges = scenarios(barriers=False)
sizes = st.floats(0.5, 8).map(lambda size: round(size, 3))


def fewer(divisor):
    """For properties that solve each example several times, or on a tree."""
    return settings(max_examples=max(settings().max_examples // divisor, 2))


@fewer(2)
@given(fixed_wage, with_wedges)
def test_the_common_contract(model, scenario):
    assert_contract(model, scenario)


@fewer(4)
@given(firms_models(labour_market="clearing"), with_wedges)
def test_a_clearing_wage_is_found_and_proved(model, scenario):
    verdict = bl.check(model.solve(scenario))
    assert not verdict["condition"].values[~verdict["passed"].values].tolist()


@given(fixed_wage, with_wedges)
def test_firms_never_lose_by_learning_earlier(model, scenario):
    uk = model.solve(scenario).sel(region="GBR")
    assert uk["uncertainty_realised"].max() < 1e-6
    assert uk["uncertainty_expected"].max() < 1e-6


@given(model=fixed_wage, size=sizes)
def test_knowing_ones_group_is_never_a_loss(story, model, size):
    hard = {"groups": [{"name": "losers", "share": 0.5, "sales_pct": -size}]}
    scenario = story({"hard": hard}, (2018, "member", {"hard": 0.5}))
    blind, told = (model.replace(groups_known=known).solve(scenario) for known in (False, True))
    assert told["stock_market"][0] > blind["stock_market"][0] - 1e-6


@given(model=fixed_wage, size=sizes)
def test_news_moves_investment_before_the_wedge_arrives(story, model, size):
    scenario = story({"hard": {"common_pct": -size}}, (2017, "member", {"hard": 0.5}))
    uk = model.solve(scenario).sel(region="GBR", outcome="hard")
    assert uk["gdp_quarterly"][0] == approx(0, abs=1e-9)
    assert uk["capital_quarterly"].sel(quarter="2017Q1") < -size / 100


@given(firms_models(), with_wedges)
def test_without_frictions_the_long_run_has_a_closed_form(model, scenario):
    model = model.replace(fixed_cost=0, irreversibility=0)
    wedge = scenario.states["hard"].wedge.replace(productivity_tilt=0)
    alone = scenario.replace(states={"member": {}, "hard": {"wedge": wedge}}, events=[])
    own = [
        g.share * ((1 + g.sales_pct / 100) ** (1 / model.profit_share) - 1) for g in wedge.groups
    ]
    scale = (1 + wedge.common_pct / 100) ** (1 / model.profit_share) * (1 + np.sum(own))
    if model.labour_market == "clearing":
        scale **= model.profit_share / (1 - model.capital_elasticity)
    ratio = 1 + model.solve(alone)["gdp_long_run"][0, 0] / 100
    assert ratio == approx(scale, rel=model.capital_step**2 / 4)  # the spline's variance


@given(model=fixed_wage, size=sizes, share=st.floats(0.1, 0.9))
def test_splitting_a_group_changes_nothing(story, model, size, share):
    def investment(*shares):
        groups = [{"name": f"g{i}", "share": q, "sales_pct": -size} for i, q in enumerate(shares)]
        scenario = story({"hard": {"groups": groups}}, (2017, "member", {"hard": 0.5}))
        return model.solve(scenario)["investment"].sel(region="GBR").values

    assert investment(share / 2, share / 2) == approx(investment(share), abs=1e-6)


def test_the_common_contract_with_a_clearing_wage():
    # The market clears to one part in a million, which is 1e-4 percentage points of hours.
    model = Firms(labour_market="clearing", capital_step=0.02)
    assert_contract(model, bl.load_scenario("steinberg2017"), tolerance=1e-4)
