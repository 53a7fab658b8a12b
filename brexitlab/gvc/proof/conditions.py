"""Proof that a result answers its question, from its own numbers and by none of the solver's code.

The stored table and trade costs must be the question's. Each state's flows are rebuilt from them
and the reported prices and outlays. The markets must then clear, and every reported variable must
follow from those flows.
"""

from typing import Any

import numpy as np
import xarray as xr

from brexitlab.gvc.parameters import GVCParameters
from brexitlab.gvc.proof.accumulation import Nodes, upkeep, with_capital
from brexitlab.gvc.proof.findings import long_run_variables, real_levels
from brexitlab.gvc.proof.history import Preferences, history_variables
from brexitlab.gvc.proof.markets import Stored, World, worst
from brexitlab.gvc.proof.question import gaps_from_question, wrong_labels
from brexitlab.results import Condition, parameters_of, scenario_of
from brexitlab.results.common import ADDED_IN_FORMAT_2, format_of
from brexitlab.tables import Table

EQUILIBRIUM_TOLERANCE = 1e-9  # relative
REPORT_TOLERANCE = 1e-7  # percentage points (of the world's wage bill, for sums of money)
_SOURCES = ("terms_of_trade", "volume_of_trade", "real_trade_costs", "welfare_remainder")
_NEWER = ADDED_IN_FORMAT_2 | {f"{name}_long_run" for name in ("real_income", *_SOURCES)}


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each condition at its worst over states and years, and each variable's tie to them.

    Without the `table`, the stored flows and trade costs are taken on trust.
    """
    given, scenario = parameters_of(result), scenario_of(result)
    p = GVCParameters(**{key: given[key] for key in given.keys() & GVCParameters.model_fields})
    calendar, stored = scenario.calendar(), Stored(result, p)
    nodes = Nodes(calendar, p.horizon, p.discount_factor) if p.variant == "capital" else None
    years = max(len(calendar.years), p.horizon + 1 if nodes else 0)

    form: dict[str, float] = {**wrong_labels(result, calendar, years, table)}
    form["shocked flows are positions in the table"] = stored.shocked is None
    if nodes:
        form["the tree is the scenario's"] = nodes.gap_from(stored) if "node" in result.dims else 1
    found = {name: Condition(float(gap), EQUILIBRIUM_TOLERANCE) for name, gap in form.items()}
    if not max(form.values()) <= EQUILIBRIUM_TOLERANCE:
        return found  # the numbers cannot be told apart, so nothing more can be said of them

    world = _long_runs(stored)
    start = calendar.start
    real = real_levels(world, world.price[start], stored.labour, world.consumer_price[start])
    # In the long run capital earns what it did in the table, so it has grown as the real wage.
    capital = real["real_wage"]
    invested = upkeep(stored, capital) * world.consumer_price[start] if nodes else 0
    real["consumption"] = real["spending"] - invested
    gaps = [
        gaps_from_question(stored, scenario, table) if table else {},
        stored.gaps(world, capital),
    ]
    expected = long_run_variables(stored, world, real, scenario, calendar)
    if nodes:
        yearly, paths = with_capital(stored, nodes, world, real, calendar, years)
        gaps += yearly
    else:
        paths = history_variables(real, calendar, Preferences(p.discount_factor, p.risk_aversion))
        gaps.append({"no investment": float(result["investment"].notnull().sum())})
    chances = result["probability"].to_numpy()
    # The outcomes exhaust the future, unless each is a certain experiment of its own.
    total = chances if calendar.separate else chances.sum()
    gaps.append({"probabilities sum to one": worst(total - 1)})
    for name in dict.fromkeys(name for some in gaps for name in some):
        found[name] = Condition(max(some.get(name, 0) for some in gaps), EQUILIBRIUM_TOLERANCE)

    expected |= paths | {"probability": (("outcome",), calendar.probability)}
    for name, (dims, values) in expected.items():
        if name in result or name not in _NEWER or format_of(result) > 1:
            unit = stored.labour.sum() / 100 if name.startswith("baseline_") else None
            found[name] = Condition(
                _misreported(result, name, dims, values, unit), REPORT_TOLERANCE
            )
    return found


def _long_runs(stored: Stored) -> World:
    unknowns = stored.unknowns("", "state")
    states = range(len(unknowns[0]))
    worlds = [world for state in states for _, world in stored.worlds(state, unknowns, [state])]
    return World(*map(np.concatenate, zip(*worlds, strict=True)))


def _misreported(
    result: xr.Dataset, name: str, dims: tuple[str, ...], values: Any, unit: float | None
) -> float:
    if name not in result or set(result[name].dims) != set(dims):
        return np.inf
    reported = result[name].transpose(*dims).to_numpy()
    gaps = (reported - values) / (unit or np.maximum(abs(values), 1))
    may_be_blank = "partner" in name  # which the table may lack
    return worst(np.where(np.isnan(reported) & np.isnan(values) & may_be_blank, 0, gaps))
