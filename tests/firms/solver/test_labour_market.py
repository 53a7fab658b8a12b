"""Fixed hours and a wage that clears the market."""

import numpy as np
import pytest
from pytest import approx

from brexitlab import ConvergenceError
from brexitlab.firms import Firms
from brexitlab.firms.solver import labour_market


@pytest.fixture(scope="module")
def clearing(faccini):
    return Firms(labour_market="clearing", capital_step=0.02).solve(faccini).sel(region="GBR")


def test_an_independent_implementation(clearing):
    brexit = clearing.sel(outcome=["soft", "hard"])
    assert brexit["gdp_long_run"].values == approx([-1.49, -2.66], abs=0.01)
    assert brexit["welfare_realised"].values == approx([-1.30, -2.31], abs=0.01)


def test_the_long_run_is_the_cube_root_of_the_fixed_wage_one(clearing, baseline):
    fixed = 1 + baseline["gdp_long_run"].sel(region="GBR").values / 100
    power = 0.25 / (1 - 0.333 * 0.75)
    assert clearing["gdp_long_run"].values == approx(100 * (fixed**power - 1), abs=2e-3)
    assert clearing["wage_long_run"].values == approx(clearing["gdp_long_run"].values, abs=1e-5)


def test_hours_stay_put_in_every_quarter(clearing):
    assert abs(clearing["hours_quarterly"]).max() < 100 * 1e-4


def test_welfare_is_the_present_value_of_consumption(clearing):
    path = clearing["consumption_quarterly"].values
    discounts = 0.995 ** np.arange(path.shape[1] + 1)
    value = 0.005 * path @ discounts[:-1] + discounts[-1] * clearing["consumption_long_run"].values
    assert clearing["welfare_realised"].values == approx(value, abs=1e-4)


def test_without_frictions_a_foreseen_wedge_has_a_closed_form(story):
    """Output is tau K^e_k with hours fixed, and capital is in place when the wedge arrives."""
    model = Firms(labour_market="clearing", fixed_cost=0, irreversibility=0, capital_step=0.02)
    result = model.solve(story({"hard": {"common_pct": -5}}, (2017, "member", {"hard": 1})))
    after = 100 * (0.95 ** (1 / (1 - model.capital_elasticity)) - 1)
    assert result["gdp_quarterly"][0, 0, :7].values == approx([0] * 4 + [after] * 3, abs=2e-3)


def test_the_wage_depends_on_the_history(small, story):
    """Hard Brexit after a soft one inherits less capital than it would have had straight away."""
    scenario = story(
        {"soft": {"common_pct": -4}, "hard": {"common_pct": -5}},
        (2017, "member", {"soft": 0.5}),
        (2021, "member", {"hard": 0.2}),
        (2021, "soft", {"hard": 1}),
    )
    result = small.replace(labour_market="clearing").solve(scenario)
    states, parents = result["solution_node_state"].values, result["solution_node_parent"].values
    hard = list(scenario.states).index("hard")
    arrivals = np.flatnonzero((states == hard) & (states[parents] != hard))
    wages = dict(
        zip(states[parents[arrivals]], result["solution_node_wage"][arrivals], strict=True)
    )
    assert wages[1] < 0.995 * wages[0]


def test_the_truncation_is_stated_and_its_error_falls_as_the_tree_grows(small, story):
    scenario = story({"hard": {"common_pct": -3}}, ("2016Q2", "member", {"hard": 0.1}, "forever"))
    bare, some, large = (
        small.replace(labour_market="clearing", tree_size=size).solve(scenario)
        for size in (0, 600, 2000)
    )
    for name, most in {"gdp": 0.002, "welfare_expected": 1e-4, "stock_market": 0.01}.items():
        errors = [abs(result[name] - large[name]).max() for result in (bare, some)]
        assert errors[1] < min(errors[0] / 2, most)
    assert "of histories to their outcome" in some.attrs["notes"]


def test_a_wage_that_is_not_found_raises(small, story, monkeypatch):
    monkeypatch.setattr(labour_market, "MOST_PASSES", 1)
    with pytest.raises(ConvergenceError, match="labour market in 'hard' in 2016Q1"):
        small.replace(labour_market="clearing").solve(story({"hard": {"common_pct": -5}}))


def test_the_long_run_alone_is_that_of_the_whole_solution(small, story):
    scenario = story({"hard": {"common_pct": -3}}, (2017, "member", {"hard": 0.5}))
    model = small.replace(labour_market="clearing")
    whole, alone = model.solve(scenario), model._long_run(scenario)
    for name in ("welfare", "gdp", "gdp_volume", "consumption"):
        assert alone[f"{name}_long_run"].equals(whole[f"{name}_long_run"])
    assert alone["gdp"].isnull().all()


def test_wages_that_need_not_move(small, story):
    scenario = story({"hard": {"common_pct": 0}}, ("2016Q2", "member", {"hard": 0.5}, "forever"))
    result = small.replace(labour_market="clearing", tree_size=0, productivity_points=1).solve(
        scenario
    )
    assert abs(result["welfare_realised"]).max() < 1e-7
