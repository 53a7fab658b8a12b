"""The figures that the papers print, and those of an independent implementation."""

import numpy as np
import pytest
from pytest import approx

import brexitlab as bl
from brexitlab.firms import Firms

BREXITS = ["soft", "hard"]


def home(result):
    return result.sel(region="GBR")


def cumulative_loss(result, quarters=11):
    return float(home(result)["gdp_quarterly"].sel(outcome="hard")[:quarters].sum() / 4)


def test_the_2020_paper(baseline):
    uk = home(baseline).sel(outcome=BREXITS)
    assert baseline["baseline_hours"] == approx(0.337, abs=0.002)
    assert uk["gdp_long_run"].values == approx([-4.5, -7.6], abs=0.3)
    assert uk["hours_long_run"].values == approx([-4.5, -7.6], abs=0.3)
    assert uk["tfp_long_run"].values == approx([-1.1, -2.0], abs=0.05)
    assert uk["stock_market"] == approx(-4.3, abs=0.05)
    assert uk["gdp_quarterly"].sel(quarter="2019Q1").values == approx(-1, abs=0.2)
    assert cumulative_loss(baseline) == approx(-1.8, abs=0.25)


def test_an_independent_implementation_of_the_2020_paper(baseline):
    uk = home(baseline).sel(outcome=BREXITS)
    levels = [baseline[f"baseline_{name}"] for name in ("gdp", "hours", "investment", "tfp")]
    assert levels == approx([1.109, 0.3361, 0.2229, 1.048], rel=5e-4)
    assert baseline["baseline_inaction_year"] == approx(61, abs=0.5)
    assert uk["gdp_long_run"].values == approx([-4.40, -7.78], abs=0.015)
    assert uk["investment_quarterly"][0, :4].mean() == approx(-15.8, abs=0.05)
    assert uk["welfare_long_run"].values == approx([-1.65, -2.91], abs=0.005)
    assert uk["welfare_realised"].values == approx([-1.28, -2.25], abs=0.005)
    assert uk["welfare_expected"].item() == approx(-1.604, abs=5e-4)


def test_an_independent_implementation_of_the_2019_paper():
    result = Firms(variant="2019").solve(bl.load_scenario("faccini2019"))
    uk = home(result).sel(outcome=BREXITS)
    levels = [result[f"baseline_{name}"] for name in ("gdp", "hours", "investment", "tfp")]
    assert levels == approx([0.986, 0.304, 0.197, 1.010], abs=5e-4)
    assert uk["gdp_long_run"].values == approx([-4.17, -7.21], abs=0.005)
    assert uk["stock_market"] == approx(-3.98, abs=0.005)
    assert cumulative_loss(result, 12) == approx(-2.29, abs=0.005)
    # Investment jumps when the wait ends, in the eighteenth quarter.
    assert uk["investment_quarterly"].sel(quarter="2020Q3").values == approx([88, 15], abs=2)


@pytest.mark.parametrize(
    ("experiment", "loss", "stock_market"),
    [
        ("no_first_moment", approx(-0.7, abs=0.2), approx(0, abs=0.1)),
        ("short", approx(-3.8, abs=0.2), approx(-4.5, abs=0.05)),
        # The paper calls these two "as the baseline"; the figures are the independent ones.
        ("no_second_moment", approx(-1.99, abs=0.03), approx(-4.33, abs=0.01)),
        ("no_tilt", approx(-1.92, abs=0.03), approx(-4.24, abs=0.01)),
    ],
)
def test_counterfactuals_of_2020(experiment, loss, stock_market):
    result = Firms().solve(bl.load_scenario(f"faccini2020_{experiment}"))
    assert cumulative_loss(result) == loss
    assert home(result)["stock_market"] == stock_market


@pytest.mark.parametrize(
    ("scenario", "changes", "loss"),
    [
        ("faccini2019", {}, -2.24),
        ("faccini2019_half_hazard", {}, -1.33),
        ("faccini2019", {"groups_known": True}, -1.75),
        ("faccini2019", {"fixed_cost": 0}, -2.31),
        ("faccini2019", {"fixed_cost": 0, "irreversibility": 0}, -0.50),
    ],
)
def test_experiments_of_2019_on_the_independent_implementations_grid(scenario, changes, loss):
    eighth_of_depreciation = -np.log(0.98) / 8
    model = Firms(
        variant="2019", capital_choice="on_grid", capital_step=eighth_of_depreciation, **changes
    )
    assert cumulative_loss(model.solve(bl.load_scenario(scenario)), 12) == approx(loss, abs=0.006)


def test_knowing_date_outcome_and_group_is_worth_little(faccini):
    informed = home(Firms(groups_known=True).solve(faccini))
    foreseen = informed["welfare_expected"] - informed["uncertainty_expected"]
    assert foreseen.item() == approx(-1.602, abs=6e-4)


@pytest.mark.parametrize("outcome", BREXITS)
def test_perfect_foresight_as_a_scenario_and_as_a_parameter(small, outcome):
    built_in = small.solve(bl.load_scenario(f"faccini2019_foresight_{outcome}"))
    told = small.replace(groups_known=True).solve(bl.load_scenario("faccini2019").foreseen(outcome))
    assert home(built_in)["investment"].values == approx(home(told)["investment"].values)


def test_a_hazard_that_rises_to_a_deadline_puts_off_the_fall_in_investment(baseline):
    """The conjecture in section 4.2.1 of the 2020 paper."""
    rising = Firms().solve(bl.load_scenario("faccini2020_deadline"))
    early, late = (
        home(rising)["investment"].sel(outcome="hard", year=year)
        / home(baseline)["investment"].sel(outcome="hard", year=year)
        for year in (2016, 2018)
    )
    assert early < 1 < late


def test_halving_the_capital_step_changes_little(baseline, faccini):
    finer = Firms(capital_step=Firms().capital_step / 2).solve(faccini)
    assert abs(finer["gdp_long_run"] - baseline["gdp_long_run"]).max() < 0.03
    assert cumulative_loss(finer) == approx(cumulative_loss(baseline), abs=0.08)
