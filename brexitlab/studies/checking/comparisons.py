"""A comparison holds no solutions, so each model is solved again, proved, and held against it."""

import json

import numpy as np
import xarray as xr

from brexitlab.results import COMMON_VARIABLES, Condition, parameters_of, scenario_of
from brexitlab.results.common import ADDED_IN_FORMAT_2, format_of, reported_regions
from brexitlab.studies.catalogue import MODEL_NAMES, rebuild
from brexitlab.studies.checking.findings import Findings, largest_gap
from brexitlab.studies.checking.results import CORRECTED, check_result, general_conditions
from brexitlab.studies.one_shock import resolver_among
from brexitlab.studies.side_by_side import side_by_side
from brexitlab.studies.solving import Solver, remembering
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs import average_costs
from brexitlab.trade_dsge import TradeDSGE

# In percentage points: room for another machine's rounding, and far below any digit printed.
_SAME_RESULT_TOLERANCE = 1e-6
_BY_SECTOR = ("home_output_long_run", "home_value_added_share")


@remembering()
def check_comparison(comparison: xr.Dataset, tables: tuple[Table, ...]) -> Findings:
    """Everything that can be held against a comparison."""
    if "model" not in comparison.dims:
        comparison = comparison.expand_dims("model")
    scenario, recipes = scenario_of(comparison), json.loads(comparison.attrs["recipe"])
    is_old = format_of(comparison) == 1
    found = Findings(
        notes=["A comparison holds no solutions, so each model was solved again and then proved."]
    )
    found.require(
        "the scenario is the one named", comparison.attrs["scenario_name"] == scenario.name
    )
    usual = reported_regions(scenario)
    apart = [name for name in np.atleast_1d(comparison["region"]).tolist() if name not in usual]
    solved = {}
    for label in comparison["model"].values.tolist():
        recipe, reported = recipes[label] or {}, comparison.sel(model=label)
        if not recipe.get("model"):
            part = general_conditions(reported.dropna("outcome", subset=["probability"]), label)
            if "own" not in recipe and (not is_old or label.partition(" (")[0] in MODEL_NAMES):
                part.leave("the model's own equations", f"The recipe of {label} has been lost.")
            found.include(label, part)
            continue
        model = rebuild(recipe, tables)
        bridge = (
            rebuild(recipe["bridge"], tables) if "bridge" in recipe else resolver_among([model])
        )
        solved[label] = Solver(scenario, bridge).solve(model, probe=False)
        part = check_result(solved[label])
        same = parameters_of(comparison).get(label) == recipe["parameters"]
        part.require("the parameters are the recipe's", same)
        again = side_by_side({label: solved[label]}, scenario, apart).sel(model=label)
        names = [name for name in COMMON_VARIABLES if not (is_old and name in ADDED_IN_FORMAT_2)]
        if "sector" in comparison.dims and label == _first_gvc(recipes):
            names += _BY_SECTOR
        again = again.reindex_like(reported)
        for name in names:
            gap = largest_gap(reported[name], again[name])
            part.conditions[f"{name} as compared"] = Condition(gap, _SAME_RESULT_TOLERANCE)
        if is_old and isinstance(model, TradeDSGE) and scenario.has_barriers:
            costs = average_costs(scenario, read_table(model.table), by_sector=model.sectors == 2)
            differs = largest_gap(reported["gdp"], again["gdp"]) > _SAME_RESULT_TOLERANCE
            part.notes += [CORRECTED] * bool(
                differs and (not costs.exact or costs.table_tariff.any())
            )
        found.include(label, part)
    named = set(comparison.attrs["table_checksum"].split("; ")) - {""}
    used = {result.attrs["table_checksum"] for result in solved.values()} - {""}
    if solved:
        is_whole = len(solved) == len(recipes)
        found.require("the tables are the ones named", used == named if is_whole else used <= named)
    return found


def _first_gvc(recipes: dict[str, dict[str, str] | None]) -> str | None:
    return next((label for label, r in recipes.items() if r and r.get("model") == "gvc"), None)
