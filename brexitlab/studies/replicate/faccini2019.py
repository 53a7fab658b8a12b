"""Faccini and Palombo's working paper of 2019: our value of each printed figure.

Its experiments are reported in charts and words. Each claim about one is an item that is 1 if it
holds here and 0 if not.
"""

import numpy as np
import xarray as xr

from brexitlab._files import read_data_toml
from brexitlab.firms import Firms, read_moments
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.studies.replicate import _faccini as common
from brexitlab.studies.replicate._faccini import OUTCOMES, cumulative_loss, long_run, path
from brexitlab.tables import Table

ONE_YEAR, THREE_YEARS = 4, 12  # quarters
SETTLED = 50  # the quarter by which the paper's foreseen paths have reached their steady states

_AGGREGATES = {"gdp": "GDP", "hours": "hours", "investment": "investment", "tfp": "TFP"}


def compute(table: Table | None = None) -> dict[str, float]:
    """Every item of `data/published/faccini2019.csv`. The model reads no table."""
    model, scenario = Firms(variant="2019"), load_scenario("faccini2019")
    baseline = model.solve(scenario)
    return {
        **common.calibration(model, baseline),
        **common.hazards(),
        **common.survey(model, scenario),
        **_survey_arithmetic(),
        **_steady_states(baseline),
        **_referendum(baseline),
        **_experiments(model, scenario, baseline),
        **_resolution(model, scenario, baseline),
    }


def _survey_arithmetic() -> dict[str, float]:
    answers, panel = read_data_toml("survey/timing.toml"), read_moments()
    withdrawal, no_deal = answers["withdrawal"], answers["no_deal"]
    quarters = panel.hazards().expected_quarters
    return {
        "chance of not having left by 2022, %": withdrawal["later"] + withdrawal["never"],
        "chance of no deal, %": np.average(no_deal["midpoints"], weights=no_deal["shares"]),
        "quarterly chance that talks go on": 1 - 1 / quarters,
        "expected quarters of negotiation": quarters,
        "survey: unconditional losses together": sum(panel.unconditional[:2]),
        "survey: unconditional gains together": sum(panel.unconditional[-2:]),
        "survey: hard losses together": sum(panel.hard[:2]),
        "survey: hard gains together": sum(panel.hard[-2:]),
    }


def _steady_states(baseline: xr.Dataset) -> dict[str, float]:
    items = {}
    for name, label in _AGGREGATES.items():
        items[f"level of {label}, no Brexit"] = level = float(baseline[f"baseline_{name}"])
        for outcome in OUTCOMES:
            change = long_run(baseline, name, outcome)
            items[f"level of {label}, {outcome}"] = level * (1 + change / 100)
            items[f"long-run {label}, {outcome}, %"] = change
    return items


def _referendum(baseline: xr.Dataset) -> dict[str, float]:
    gdp = path(baseline, "gdp")
    return {
        "investment in the first year, %": _first_year(baseline, "investment"),
        "hours one year on, %": path(baseline, "hours")[ONE_YEAR - 1],
        "GDP one year on, %": gdp[ONE_YEAR - 1],
        "GDP three years on, %": gdp[THREE_YEARS - 1],
        "GDP three years on, as introduced, %": gdp[THREE_YEARS - 1],
        "cumulative GDP over three years, %": cumulative_loss(baseline, THREE_YEARS),
    }


def _experiments(model: Firms, scenario: Scenario, baseline: xr.Dataset) -> dict[str, float]:
    def share_of_loss_left(firms: Firms, beliefs: Scenario = scenario) -> float:
        loss = cumulative_loss(firms.solve(beliefs), THREE_YEARS)
        return loss / cumulative_loss(baseline, THREE_YEARS)

    no_fixed_cost = share_of_loss_left(model.replace(fixed_cost=0))
    no_frictions = share_of_loss_left(model.replace(fixed_cost=0, irreversibility=0))
    half_hazard = share_of_loss_left(model, load_scenario("faccini2019_half_hazard"))
    groups_known = share_of_loss_left(model.replace(groups_known=True))
    return _claims(
        {
            "most of the loss goes with the fixed cost": no_fixed_cost < 1 / 2,
            "most of the loss goes with all frictions, but not all of it": 0 < no_frictions < 1 / 2,
            "half the hazard makes the loss smaller": 0 < half_hazard < 1,
            "firms that know their own outcome make the loss smaller": 0 < groups_known < 1,
        }
    )


def _resolution(model: Firms, scenario: Scenario, baseline: xr.Dataset) -> dict[str, float]:
    """The paths to soft and hard Brexit, beside those on which firms know everything at once."""
    informed = model.replace(groups_known=True)
    foreseen = {outcome: informed.solve(scenario.foreseen(outcome)) for outcome in OUTCOMES}
    items = {}
    for name in ("investment", "inaction"):
        with_foresight = np.mean([_first_year(result, name) for result in foreseen.values()])
        items[f"{name} against foresight, points"] = _first_year(baseline, name) - with_foresight
    for outcome, result in foreseen.items():
        gap = path(result, "gdp")[SETTLED - 1] - long_run(result, "gdp", outcome)
        items[f"foreseen {outcome}: GDP in quarter {SETTLED} less its long run"] = gap
        arrival = len(scenario.calendar(common.QUARTERS_A_YEAR).history(outcome)) - 1
        before, after = path(baseline, "investment", outcome)[arrival - 1 : arrival + 1]
        deeper = cumulative_loss(baseline, THREE_YEARS) < cumulative_loss(result, THREE_YEARS)
        items |= _claims(
            {
                f"investment jumps up when {outcome} Brexit arrives": after > max(before, 0),
                f"GDP falls sooner than if {outcome} Brexit were foreseen": deeper,
            }
        )
    return items


def _first_year(result: xr.Dataset, name: str) -> float:
    return float(path(result, name)[:ONE_YEAR].mean())


def _claims(claims: dict[str, bool]) -> dict[str, float]:
    return {f"claim (1 = holds): {claim}": float(holds) for claim, holds in claims.items()}
