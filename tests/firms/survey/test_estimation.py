import numpy as np
import pytest

from brexitlab import ConvergenceError, InputError
from brexitlab.firms import Firms, estimate, read_moments, survey_moments
from brexitlab.firms.survey import search

# An independent implementation's fit to the Decision Maker Panel, with a loss of 0.014.
INDEPENDENT = [0.009956, -0.009493, 0.038911, -0.060372, 0.058827, -0.042024, -0.001909]
INDEPENDENT_SHARES = [0.096762, 0.412703]


def loss_of(fit, data):
    errors = fit.to_series() / data.to_series() - 1
    return (errors.drop(["unconditional_little_change", "hard_little_change"]) ** 2).sum()


def solved_gdp(model, scenario):
    result = model.solve(scenario.replace(events=[], resolved=None))
    return result["gdp_long_run"].sel(region="GBR", outcome=["soft", "hard"]).values


def test_the_published_survey_is_fitted(published_fit):
    assert published_fit.loss <= 0.02
    assert published_fit.parameters.values[:7] == pytest.approx(INDEPENDENT, abs=1e-5)
    assert published_fit.parameters.values[7:] == pytest.approx(INDEPENDENT_SHARES, abs=5e-4)
    assert (published_fit.rank, published_fit.rank_on_grid) == (9, 4)


def test_the_scenario_is_the_fit_that_is_reported(published_fit):
    again = survey_moments(published_fit.scenario)
    assert again.to_series().values == pytest.approx(published_fit.moments["fit"].values)
    assert loss_of(again, read_moments()) == pytest.approx(published_fit.loss)
    assert (again.never, again.no_deal) == pytest.approx((9, 44))


def test_each_end_of_the_range_is_a_good_fit_with_that_gdp(published_fit, with_wedges):
    for (outcome, end), fit in published_fit.extremes.iterrows():
        scenario = with_wedges(*fit[published_fit.parameters.index])
        scenario = scenario.replace(events=published_fit.scenario.events)
        assert loss_of(survey_moments(scenario), read_moments()) <= published_fit.loss + 0.02
        solved = solved_gdp(Firms(), scenario)[["soft", "hard"].index(outcome)]
        assert published_fit.gdp_long_run.loc[outcome, end] == pytest.approx(solved, abs=0.01)


def test_gdp_is_weakly_identified_whatever_the_seed(published_fit):
    ranges = published_fit.gdp_long_run
    assert (ranges["highest"] - ranges["lowest"] > 3).all()
    assert estimate(seed=7).gdp_long_run.values == pytest.approx(ranges.values, abs=0.05)


def test_the_range_is_as_wide_with_no_elasticity(published_fit):
    # The tilt only has to split groups between bins, and the smallest will do for that.
    found = estimate(read_moments().replace(elasticity=0), starts=20)
    assert found.gdp_long_run.values == pytest.approx(published_fit.gdp_long_run.values, abs=0.3)


@pytest.mark.parametrize(
    "model", [Firms(labour_market="clearing"), Firms(variant="2019", profit_share=0.35)], ids=repr
)
def test_scaled_gdp_is_what_the_full_model_gives(model):
    found = estimate(model=model, starts=9)
    expected = solved_gdp(model, found.scenario)
    assert found.gdp_long_run["best"].values == pytest.approx(expected, abs=0.01)


def test_the_long_run_reading_fits_as_well_with_wedges_half_the_size(published_fit):
    found, model = estimate(reading="long_run", starts=15), Firms()
    assert found.moments["fit"].values == pytest.approx(published_fit.moments["fit"], abs=0.01)
    power = model.profit_share / (1 - model.labour_elasticity)
    expected = (1 + published_fit.parameters.values[:6]) ** power - 1
    assert found.parameters.values[:6] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("reading", "truth"),
    [
        ("capital_fixed", (0.01, -0.006, 0.046, -0.06, 0.055, -0.046, -0.002, 0.101, 0.459)),
        ("capital_fixed", (0.002, -0.02, 0.03, -0.07, 0.01, -0.09, -0.002, 0.25, 0.3)),
        ("long_run", (0.0, -0.015, 0.07, -0.02, 0.02, -0.05, 0.0, 0.15, 0.6)),
    ],
    ids=["as printed in 2020", "no group on an edge", "no tilt"],
)
def test_moments_made_from_known_parameters_are_fitted(with_wedges, truth, reading):
    data = survey_moments(with_wedges(*truth), reading=reading)
    found = estimate(data, reading=reading, starts=15)
    fitted = survey_moments(found.scenario, reading=reading)
    # To the one decimal that a survey reports.
    assert fitted.to_series().values == pytest.approx(data.to_series().values, abs=0.05)


def test_known_parameters_are_recovered_where_firms_differ_enough(with_wedges):
    truth = (0.01, -0.01, 0.04, -0.05, 0.05, -0.04, -0.04, 0.15, 0.4)
    found = estimate(survey_moments(with_wedges(*truth)), starts=15)
    assert found.rank == 9
    assert found.parameters.values == pytest.approx(truth, abs=1e-4)


def test_consistent_hazards_shorten_the_negotiation():
    found = estimate(consistent_hazards=True, starts=3)
    # An independent implementation.
    assert found.hazards[:2] == pytest.approx((0.0775, 0.0077), abs=5e-5)
    assert sum(found.scenario.events[-1].to.values()) == pytest.approx(0.0852, abs=1e-4)


def test_empty_bins_and_a_poor_fit_are_noted():
    moments = read_moments().replace(hard=[19.7, 26.9, 46.5, 6.9, 0], standard_deviation=2)
    found = estimate(moments, starts=6)
    notes = " ".join(found.scenario.notes)
    assert "hard_large_gain" in notes
    assert "do not fit this survey well" in notes
    assert np.isfinite(found.fits["loss"]).all()


def test_a_search_that_does_not_settle_gives_no_numbers(monkeypatch):
    monkeypatch.setattr(search, "_descend", lambda _, start, *__: search.LocalFit(start, 1, False))
    with pytest.raises(ConvergenceError, match="None of the 2 searches"):
        estimate(starts=2)


@pytest.mark.parametrize(
    "option",
    [{"starts": 0}, {"starts": 10**9}, {"starts": 2.5}, {"within": np.nan}, {"seed": -1}],
    ids=str,
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=f"{next(iter(option))} is"):
        estimate(**option)
