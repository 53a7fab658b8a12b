"""`check`: every equilibrium condition, recomputed from a dataset's own numbers."""

import json
from importlib import import_module

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.results import COMMON_VARIABLES, Condition, load, scenario_of
from brexitlab.results.common import SOLUTION, stamp
from brexitlab.results.stored_table import TABLE_VARIABLES, table_in
from brexitlab.studies.catalogue import MODEL_NAMES, make_model, rebuild
from brexitlab.studies.comparison import Solver, common_part
from brexitlab.tables import Table, read_table

_PROBABILITY_TOLERANCE = 1e-9
# In percentage points: room for another machine's rounding, and far below any digit printed.
_SAME_RESULT_TOLERANCE = 1e-6


def check(result: xr.Dataset | PathLike, *, table: Table | PathLike | None = None) -> xr.Dataset:
    """The `error`, its `tolerance` and whether it `passed`, by `condition`.

    A model's own result carries its solution, which is tested apart from the solver. A comparison
    carries findings only, so each model is solved again, proved, and held against them.

    Args:
        result: A result or a comparison, or the `.nc` file of one.
        table: The table behind a comparison, if it is large and no longer where it was read.
    """
    result = result if isinstance(result, xr.Dataset) else load(result)
    kind = result.attrs.get("kind", "result")
    try:
        if kind == "comparison":
            found, notes = _comparison(result, () if table is None else (read_table(table),))
        elif kind == "result":
            found, notes = _one_model(result)
        else:
            raise InputError(
                f"This dataset is of kind {kind!r}, and holds no equilibrium. "
                "Check a result of `run` or `compare`."
            )
    except InputError:
        raise
    except (KeyError, IndexError, ValueError) as error:
        raise InputError(
            f"The dataset is not whole, so it cannot be checked ({error!s:.120}). "
            "Check it as it was returned, before selecting from it."
        ) from error
    errors, tolerances = np.array(list(found.values()), dtype=float).T
    # An error that cannot be computed must not pass for a small one, or be skipped by `max`.
    errors = np.where(np.isnan(errors), np.inf, errors)
    return xr.Dataset(
        {
            "error": ("condition", errors, {"long_name": "Largest violation", "units": "1"}),
            "tolerance": ("condition", tolerances, {"long_name": "Largest allowed", "units": "1"}),
            "passed": ("condition", errors <= tolerances, {"long_name": "Holds", "units": "1"}),
        },
        {"condition": list(found)},
        stamp("check", notes),
    )


def _one_model(result: xr.Dataset) -> tuple[dict[str, Condition], list[str]]:
    found = {"probabilities are the scenario's": _probabilities(result)}
    name = result.attrs.get("model")
    if name not in MODEL_NAMES:
        return found, [f"The equations of {name} are not known here, so they were not checked."]
    has_solution = any(
        str(key).startswith(SOLUTION) for key in result.variables if key not in TABLE_VARIABLES
    )
    findings = [key for key in COMMON_VARIABLES if key != "probability" and key in result]
    if not has_solution and all(result[key].isnull().all() for key in findings):
        return found, [f"{name} had nothing to solve in this scenario."]
    table = table_in(result)
    if table is None and result.attrs["table_checksum"] == read_table().checksum:
        table = read_table()
    with np.errstate(all="ignore"):
        return found | import_module(f"brexitlab.{name}.proof.conditions").conditions(
            result, table
        ), []


def _probabilities(result: xr.Dataset) -> Condition:
    scenario = scenario_of(result)
    gaps = [
        largest_gap(
            result["probability"],
            xr.DataArray(calendar.probability, {"outcome": list(calendar.outcomes)}),
        )
        for calendar in (scenario.calendar(1), scenario.calendar(4))
    ]
    return Condition(min(gaps), _PROBABILITY_TOLERANCE)


def _comparison(
    comparison: xr.Dataset, tables: tuple[Table, ...]
) -> tuple[dict[str, Condition], list[str]]:
    if "model" not in comparison.dims:
        comparison = comparison.expand_dims("model")
    scenario = scenario_of(comparison)
    recipes = json.loads(comparison.attrs["recipe"])
    found: dict[str, Condition] = {}
    notes = ["A comparison holds no solutions, so each model was solved again and then proved."]
    for label in comparison["model"].values.tolist():
        recipe, reported = recipes[label], comparison.sel(model=label)
        if not recipe.get("model"):
            shown = reported.dropna("outcome", subset=["probability"])
            found[f"{label}: probabilities are the scenario's"] = _probabilities(shown)
            notes.append(f"The equations of {label} are not known here, so they were not checked.")
            continue
        bridge = rebuild(recipe["bridge"], tables) if "bridge" in recipe else make_model("gvc")
        solved = Solver(scenario, bridge).solve(rebuild(recipe, tables))
        conditions, remarks = _one_model(solved)
        proved = common_part(solved, scenario, label).reindex_like(reported)
        for name in COMMON_VARIABLES.keys() & reported.keys():
            gap = largest_gap(reported[name], proved[name])
            conditions[f"{name} as compared"] = Condition(gap, _SAME_RESULT_TOLERANCE)
        found |= {f"{label}: {name}": condition for name, condition in conditions.items()}
        notes += remarks
    return found, notes


def largest_gap(one: xr.DataArray, other: xr.DataArray) -> float:
    """The largest difference under the same label: infinite where only one of the two is NaN."""
    one, other = xr.align(one, other, join="outer")
    gaps = abs(one - other).where(one.notnull() | other.notnull(), 0.0).fillna(np.inf)
    return float(np.max(gaps.values, initial=0.0))
