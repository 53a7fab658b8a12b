"""Proof that a result answers its question, from its own numbers and apart from the solver.

The conditions are written a second time in `proof`, in levels and in plain NumPy, and are tested at
every solved node: the tree, the foresight paths and the steady states.
"""

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import ratio
from brexitlab.results import Condition, parameters_of, scenario_of
from brexitlab.results.common import format_of
from brexitlab.scenario import Scenario
from brexitlab.tables import Table
from brexitlab.trade_dsge.parameters import TradeDSGEParameters
from brexitlab.trade_dsge.proof import one_sector, question, two_sectors
from brexitlab.trade_dsge.proof.beliefs import belief_conditions
from brexitlab.trade_dsge.proof.calibration import calibration_gaps
from brexitlab.trade_dsge.proof.findings import reported
from brexitlab.trade_dsge.proof.nodes import TOLERANCE, Allocation, Nodes, largest, mismatch

_FINDING_TOLERANCE = 1e-7  # in percentage points
_NOT_IN_FORMAT_1 = ("gdp_volume", "exports_to_partner", "imports_from_partner")


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each condition's largest violation. Without the `table`, those that need it are left out."""
    scenario, p = scenario_of(result), TradeDSGEParameters(**parameters_of(result))
    geography = question.geography_of(scenario, p, table, result.sizes["region"])
    wrong = question.wrong_labels(result, scenario, p, geography)
    found = {"labels are the question's": Condition(wrong, 0.0)}
    if len(geography.members) != result.sizes["region"]:
        return found
    n = Nodes(result, p, geography)
    with np.errstate(all="ignore"):
        allocation = (one_sector if p.sectors == 1 else two_sectors).allocation(n)
        gaps = allocation.gaps | calibration_gaps(n) | _baseline(n, allocation)
        if table is not None:
            gaps["the coarse table adds up the whole one"] = question.table_gap(n, table)
            gaps["trade costs are the scenario's"] = question.cost_gap(n, scenario, table)
        found |= {name: Condition(gap, TOLERANCE) for name, gap in gaps.items()}
        return (
            found | belief_conditions(n, scenario.calendar()) | _findings(n, allocation, scenario)
        )


def _baseline(n: Nodes, allocation: Allocation) -> dict[str, float]:
    """With the table's own costs, the first steady state is the table."""
    if n.p.has_run_in or n["iceberg"][n.state[0]].any() or n["tariff"][n.state[0]].any():
        return {}
    table = n.flows.sum(axis=(2, 3))
    value = (allocation.shipped[0] * allocation.factory_price[0]).sum(axis=2)
    misses = [
        largest(ratio(value - table, table.sum(axis=1, keepdims=True))),
        largest(allocation.income[0] / (table.sum(axis=0) - n.inputs.sum(axis=(1, 2))) - 1),
    ]
    return {"the baseline reproduces the table": largest(misses)}


def _findings(n: Nodes, allocation: Allocation, scenario: Scenario) -> dict[str, Condition]:
    try:
        findings = reported(n, allocation, scenario)
    except (KeyError, IndexError):
        return {"every reported history was solved": Condition(np.inf, 0.0)}
    found = {}
    for name, (dims, ours, unit) in findings.items():
        if name in n.result or format_of(n.result) > 1 or not name.startswith(_NOT_IN_FORMAT_1):
            # A flow that was next to nothing can grow by millions of percent.
            scale = unit * max(1.0, largest(ours, np.isfinite(ours)) / unit / 1e4)
            gap = mismatch(n.result, name, dims, ours) / scale
            found[f"{name} follows from the solution"] = Condition(gap, _FINDING_TOLERANCE)
    return found
