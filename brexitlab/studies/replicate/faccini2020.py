"""Faccini and Palombo (2020), "News Uncertainty in Brexit UK": our value of each printed figure."""

import xarray as xr

from brexitlab.firms import Firms, read_moments
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.replicate import _faccini as common
from brexitlab.studies.replicate._faccini import cumulative_loss, long_run, path, stock_market
from brexitlab.tables import Table

TO_END_OF_2018 = 11  # quarters, from 2016Q2
THREE_YEARS = 12


def compute(table: Table | None = None) -> dict[str, float]:
    """Every item of `data/published/faccini2020.csv`. The model reads no table."""
    model, scenario = Firms(variant="2020"), load_scenario("faccini2020")
    baseline = model.solve(scenario)
    return {
        **common.calibration(model, baseline),
        **common.hazards(),
        **common.survey(model, scenario),
        **_referendum(baseline),
        **_counterfactuals(model, baseline),
        **_short_negotiation(model),
    }


def _referendum(baseline: xr.Dataset) -> dict[str, float]:
    items = {
        f"long-run {name.upper()}, {outcome}, %": long_run(baseline, name, outcome)
        for name in ("gdp", "tfp")
        for outcome in common.OUTCOMES
    }
    return items | {
        "GDP three years on, %": path(baseline, "gdp")[THREE_YEARS - 1],
        "cumulative GDP to 2018Q4, %": cumulative_loss(baseline, TO_END_OF_2018),
        "stock market at the vote, %": stock_market(baseline),
    }


def _counterfactuals(model: Firms, baseline: xr.Dataset) -> dict[str, float]:
    no_first, no_second, no_tilt = (
        model.solve(load_scenario(f"faccini2020_{name}"))
        for name in ("no_first_moment", "no_second_moment", "no_tilt")
    )
    items = {
        "no first moment: expected long-run TFP, %": _expected_tfp(no_first),
        "no first moment: cumulative GDP, %": cumulative_loss(no_first, TO_END_OF_2018),
        "no first moment: stock market, %": stock_market(no_first),
        "no second moment: long-run TFP, soft less hard": long_run(no_second, "tfp", "soft")
        - long_run(no_second, "tfp", "hard"),
        "no second moment: quarterly hazard of Brexit": 1
        / read_moments().hazards().expected_quarters,
    }
    measures = {
        "expected long-run TFP": _expected_tfp,
        "cumulative GDP": lambda result: cumulative_loss(result, TO_END_OF_2018),
        "stock market": stock_market,
    }
    return items | {
        f"{label}: {name} less the baseline's": measure(result) - measure(baseline)
        for label, result in {"no second moment": no_second, "no tilt": no_tilt}.items()
        for name, measure in measures.items()
    }


def _short_negotiation(model: Firms) -> dict[str, float]:
    scenario = load_scenario("faccini2020_short")
    result, quarters = model.solve(scenario), _expected_quarters(scenario)
    shortening = 1 - quarters / _expected_quarters(load_scenario("faccini2020"))
    return {
        "short negotiation: expected years": quarters / common.QUARTERS_A_YEAR,
        "short negotiation: shorter than the baseline by, %": 100 * shortening,
        "short negotiation: chance of never leaving, %": 100 * _chances(result)["remain"],
        "short negotiation: cumulative GDP, %": cumulative_loss(result, TO_END_OF_2018),
        "short negotiation: stock market, %": stock_market(result),
    }


def _expected_tfp(result: xr.Dataset) -> float:
    """The first moment of the news."""
    chances = _chances(result)
    return sum(chance * long_run(result, "tfp", outcome) for outcome, chance in chances.items())


def _chances(result: xr.Dataset) -> dict[str, float]:
    """Each outcome's probability at the vote."""
    chances = result["probability"]
    return dict(zip(chances["outcome"].values, (chances / chances.sum()).values, strict=True))


def _expected_quarters(scenario: Scenario) -> float:
    _, negotiation = scenario.events
    return 1 / sum(negotiation.to.values())
