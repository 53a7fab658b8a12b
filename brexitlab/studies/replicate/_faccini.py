"""What the replications of Faccini and Palombo's two papers share: one model and one survey."""

import numpy as np
import xarray as xr

from brexitlab.firms import Firms, estimate, read_moments, survey_moments
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario

OUTCOMES = ("soft", "hard")
QUARTERS_A_YEAR = 4

_INPUTS = (
    "discount_factor",
    "wage",
    "capital_share",
    "profit_share",
    "productivity_persistence",
    "productivity_innovation",
    "depreciation",
    "fixed_cost",
    "irreversibility",
)


def calibration(model: Firms, baseline: xr.Dataset) -> dict[str, float]:
    """The parameters of the economy before the vote, and the targets that they were set to meet."""
    return {f"input: {_words(name)}": getattr(model, name) for name in _INPUTS} | {
        "annual interest rate, %": 100 * (model.discount_factor**-QUARTERS_A_YEAR - 1),
        "annual depreciation, compounded like interest, %": 100
        * ((1 + model.depreciation) ** QUARTERS_A_YEAR - 1),
        "hours, % of the time endowment": 100 * float(baseline["baseline_hours"]),
        "firms inactive for a year, %": float(baseline["baseline_inaction_year"]),
    }


def hazards() -> dict[str, float]:
    """The hazards that follow from the survey's three probabilities."""
    derived = read_moments().hazards()
    return {
        "quarterly hazard of Brexit": derived.brexit,
        "quarterly hazard of a reversal": derived.reversal,
        "chance that Brexit is hard": derived.hard_share,
        "chance that Brexit is soft": 1 - derived.hard_share,
    }


def survey(model: Firms, scenario: Scenario) -> dict[str, float]:
    """The survey's moments, the model's at the printed wedges, and our estimate of those wedges."""
    on_grid = survey_moments(scenario, model, smooth=False)  # as the papers sort firms into bins
    columns = {
        "input: survey": read_moments().to_series(),
        "model moment:": on_grid.to_series(),
        "estimate:": estimate(model=model).parameters,
    }
    items = {
        f"{label} {_words(str(name))}": float(value)
        for label, column in columns.items()
        for name, value in column.items()
    }
    for question, bins in {"unconditional": on_grid.unconditional, "hard": on_grid.hard}.items():
        items[f"model moment: {question} losses together"] = sum(bins[:2])
        items[f"model moment: {question} gains together"] = sum(bins[-2:])
    return items


def long_run(result: xr.Dataset, name: str, outcome: str) -> float:
    """The home economy's change between steady states, in percent."""
    return float(_at_home(result[f"{name}_long_run"]).sel(outcome=outcome))


def path(result: xr.Dataset, name: str, outcome: str | None = None) -> Floats:
    """A variable by quarter, from that of the vote. Until talks end, any outcome's is the same."""
    paths = _at_home(result[f"{name}_quarterly"])
    return np.asarray(paths.isel(outcome=0) if outcome is None else paths.sel(outcome=outcome))


def cumulative_loss(result: xr.Dataset, quarters: int) -> float:
    """The GDP forgone over the first quarters, as a change in percent of one year's."""
    return float(path(result, "gdp")[:quarters].sum() / QUARTERS_A_YEAR)


def stock_market(result: xr.Dataset) -> float:
    """Its jump at the vote, in percent."""
    return float(_at_home(result["stock_market"]))


def _at_home(variable: xr.DataArray) -> xr.DataArray:
    return variable.sel(region="GBR")


def _words(name: str) -> str:
    return name.replace("_", " ")
