"""One model's result: is it whose it says, on the table it says, and an equilibrium?"""

from importlib import import_module

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.results import COMMON_VARIABLES, Condition, parameters_of, scenario_of
from brexitlab.results.common import ADDED_IN_FORMAT_2, SOLUTION, format_of
from brexitlab.results.stored_table import TABLE_VARIABLES, table_in, with_table
from brexitlab.studies.catalogue import MODEL_NAMES, find_table, rebuild, recipe_in
from brexitlab.studies.checking.findings import Findings, largest_gap
from brexitlab.studies.checking.wedges import question_behind, wedge_gap
from brexitlab.studies.solving import Solver
from brexitlab.tables import Table, read_table

_PROBABILITY_TOLERANCE = 1e-9
_WEDGE_TOLERANCE = 1e-7  # percentage points
# A variable that only this built-in model's results have.
_SIGNATURES = {"gvc": "solution_spending", "trade_dsge": "solution_role", "firms": "gdp_quarterly"}
_TABLE = "the table is the one named"
_COSTS = "trade costs are the scenario's"
CORRECTED = Caveat(
    "This trade_dsge result was saved by a release that took the mean of uneven barriers, and left "
    "out the tariffs that a table contains. Both have been corrected, and here that changes the "
    "answer. Solve it again."
)


def check_result(result: xr.Dataset, tables: tuple[Table, ...] = ()) -> Findings:
    """Everything that can be held against one model's result."""
    name, recipe = result.attrs.get("model"), recipe_in(result)
    if name not in MODEL_NAMES:
        found = general_conditions(result, str(name))
        ours = [model for model, key in _SIGNATURES.items() if key in result.variables]
        if claimed := recipe.get("model") or ("own" not in recipe and next(iter(ours), None)):
            reason = f"It was made by {claimed}, but its `model` attribute says {name!r}."
            found.leave("the model's own equations", reason)
        return found

    found, scenario = Findings(), scenario_of(result)
    found.conditions["probabilities are the scenario's"] = _probabilities(result)
    found.require("the scenario is the one named", result.attrs["scenario_name"] == scenario.name)
    if recipe.get("model"):
        same = (recipe["model"], recipe["parameters"]) == (name, parameters_of(result))
        found.require("the parameters are the recipe's", same)
    if format_of(result) > 1 and (lost := ADDED_IN_FORMAT_2 - result.variables.keys()):
        raise KeyError(min(lost))
    table = _table_behind(result, tables, found)
    if not any(str(key).startswith(SOLUTION) for key in result.keys() - TABLE_VARIABLES.keys()):
        readable, other = scenario.has_barriers, scenario.has_wedges
        if name == "firms":
            readable, other = other, readable
        if other and not readable:
            findings = result.drop_vars(["probability", *TABLE_VARIABLES], errors="ignore")
            found.require("nothing is reported", all(v.isnull().all() for v in findings.values()))
            found.notes.append(f"{name} had nothing to solve in this scenario.")
            return found
    with np.errstate(all="ignore"):
        proof = import_module(f"brexitlab.{name}.proof.conditions")
        found.conditions |= proof.conditions(result, table)
    if name == "firms" and (result.attrs["table_checksum"] or result.attrs.get("bridged")):
        _check_bridge(result, table, found)
    costs = found.conditions.get(_COSTS)
    if name == "trade_dsge" and format_of(result) == 1 and costs and costs.error > costs.tolerance:
        found.notes.append(CORRECTED)
    return found


def general_conditions(result: xr.Dataset, label: str) -> Findings:
    """What holds of any model's result, whatever its equations."""
    unknown = Caveat(
        f"The equations of {label} are not known here. Only the general conditions were checked, "
        "which do not show that it is an equilibrium."
    )
    found = Findings(notes=[unknown], general_only=[label])
    found.conditions["general: probabilities are the scenario's"] = _probabilities(result)
    changes = [result[name] for name in COMMON_VARIABLES if name in result]
    possible = not any((np.isinf(values) | (values < -100)).any() for values in changes)
    found.require("general: every change is finite, and no fall exceeds 100%", possible)
    return found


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


def _table_behind(result: xr.Dataset, tables: tuple[Table, ...], found: Findings) -> Table | None:
    """The table that the result carries. An old one carries none, so its table is looked for."""
    checksum, recipe = result.attrs["table_checksum"], recipe_in(result)
    try:
        table = table_in(result)
    except InputError:
        found.require(_TABLE, False)
        return None
    if table is not None:
        labels = with_table(xr.Dataset(), table).attrs.items()
        found.require(_TABLE, all(result.attrs.get(key) == value for key, value in labels))
        return table
    has_flows = result.attrs["model"] != "firms" and _SIGNATURES[result.attrs["model"]] in result
    if not (checksum or has_flows or "bridge" in recipe):
        return None
    record = recipe.get("bridge", recipe).get("table", {})
    try:
        table = find_table(record | {"name": result.attrs["table"], "checksum": checksum}, tables)
    except InputError as error:
        found.leave("the tie to the scenario and the table", str(error))
        return None
    return table


def _check_bridge(result: xr.Dataset, table: Table | None, found: Findings) -> None:
    """Solve and prove `gvc` on the stored barriers, and derive the stored wedges from it."""
    name, bridge = "wedges follow from the barriers", recipe_in(result).get("bridge")
    if table is None or not bridge or not bridge.get("model"):
        found.leave(name, "That needs the table, and the recipe of the gvc that made the wedges.")
        return
    scenario = scenario_of(result)
    question = question_behind(scenario, bridge["scenario"])
    gvc = rebuild(bridge, (table,))
    found.require(
        "the bridge has the table named", read_table(getattr(gvc, "table", None)) == table
    )
    trade = Solver(question, gvc).solve(gvc)
    found.include("bridge", check_result(trade))
    gap = wedge_gap(scenario, question, trade, parameters_of(result)["profit_share"])
    found.conditions[name] = Condition(gap, _WEDGE_TOLERANCE)
