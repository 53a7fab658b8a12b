"""Proof that a result is an equilibrium, from its own numbers and apart from the solver.

The conditions are written a second time in `proof`, in levels and in plain NumPy, and are tested at
every solved node: the tree, the foresight paths and the steady states.
"""

import numpy as np
import xarray as xr

from brexitlab.numerics.arrays import ratio
from brexitlab.results import Condition, scenario_of
from brexitlab.scenario import Calendar, Scenario
from brexitlab.scenario.tree import NEGLIGIBLE
from brexitlab.tables import Table, read_table
from brexitlab.trade_costs import average_costs
from brexitlab.trade_dsge.proof import one_sector, two_sectors
from brexitlab.trade_dsge.proof.findings import Findings
from brexitlab.trade_dsge.proof.nodes import FORESIGHT, TREE, Allocation, Nodes, largest

_TOLERANCE = 1e-9  # in proportion: ten times what the solver may leave
_FINDING_TOLERANCE = 1e-7  # in percentage points


def conditions(result: xr.Dataset, table: Table | None = None) -> dict[str, Condition]:
    """Each equilibrium condition's largest violation, and each reported variable's."""
    scenario, n = scenario_of(result), Nodes(result)
    calendar = scenario.calendar()
    with np.errstate(all="ignore"):
        allocation = (one_sector if n.p.sectors == 1 else two_sectors).allocation(n)
        gaps = allocation.gaps | _baseline(n, allocation, calendar) | _costs(n, scenario)
        found = {name: Condition(gap, _TOLERANCE) for name, gap in gaps.items()}
        return found | _beliefs(n, calendar) | _findings(n, allocation, calendar)


def _baseline(n: Nodes, allocation: Allocation, calendar: Calendar) -> dict[str, float]:
    """With the table's own costs, the first steady state is the table."""
    gaps = {"the baseline is the start state": float(n.state[0] != calendar.start)}
    if not (n.p.has_run_in or n["iceberg"][n.state[0]].any() or n["tariff"][n.state[0]].any()):
        table = n["inputs"].sum(axis=(2, 3)) + n["final"].sum(axis=2)
        value_added = table.sum(axis=0) - n["inputs"].sum(axis=(1, 2, 3))
        misses = [
            largest(ratio(allocation.value[0] - table, table.sum(axis=1, keepdims=True))),
            largest(allocation.income[0] / value_added - 1),
        ]
        gaps["the baseline reproduces the table"] = largest(misses)
    return gaps


def _costs(n: Nodes, scenario: Scenario) -> dict[str, float]:
    """Barriers are averaged with the whole table's weights, so only the built-in one is at hand."""
    table = read_table()
    if n.result.attrs["table_checksum"] != table.checksum:
        return {}
    averages = average_costs(scenario, table, n.p.assumptions, by_sector=n.p.sectors == 2)
    gaps = [
        largest(n[name] - np.array([by_state[state] for state in scenario.states]))
        for name, by_state in [("iceberg", averages.iceberg), ("tariff", averages.tariff)]
    ]
    return {"trade costs are the scenario's": largest(gaps)}


def _beliefs(n: Nodes, calendar: Calendar) -> dict[str, Condition]:
    """The tree branches as the calendar says, up to a cut after which little is left to happen."""
    chance, in_tree = n["chance"], n.role == TREE
    roots, children = in_tree & ~n.expected_by_parent, in_tree & n.expected_by_parent
    rows = np.zeros((len(chance), len(calendar.states)))
    np.add.at(rows, (n.parent[children], n.state[children]), chance[children])
    rows[n.last, n.state[n.last]] = 1.0
    nodes = np.flatnonzero(in_tree)
    moves = calendar.moves[np.clip(n.period[nodes], 0, calendar.settled), n.state[nodes]]
    gaps = np.abs(rows[nodes] - moves).max(axis=1)
    cut = np.max(n.period[children & (n.state != n.state[n.parent])], initial=0)
    weight = np.zeros(len(chance))
    for path in n.paths(TREE):
        weight[path] = np.cumprod(chance[path]) * n.p.discount_factor ** n.period[path]
    initial = np.bincount(n.state[roots], chance[roots], len(calendar.states))
    misses = [
        largest(gaps, n.period[nodes] < cut),
        largest(initial - calendar.initial),
        largest(rows.sum(axis=1) - 1, in_tree),
        largest(n.period, roots),
        largest(n.period - n.period[n.parent] - 1, n.expected_by_parent),
        largest(chance - 1, n.role == FORESIGHT),
    ]
    return {
        "beliefs are the scenario's": Condition(largest(misses), _TOLERANCE),
        "what is cut from the tree is negligible": Condition(
            largest(gaps * weight[nodes], n.period[nodes] >= cut), NEGLIGIBLE
        ),
    }


def _findings(n: Nodes, allocation: Allocation, calendar: Calendar) -> dict[str, Condition]:
    result, years = n.result, n.result.sizes["year"]
    try:
        findings = Findings(n, allocation, calendar)
        groups = {
            "outcome": {name: findings.by_outcome(name, years) for name in calendar.outcomes},
            "as_of": {label: findings.by_vantage(path) for label, path in calendar.vantages},
        }
    except (KeyError, IndexError):
        return {"every reported history was solved": Condition(np.inf, 0.0)}
    dates = largest(result["year"].values - (calendar.first + np.arange(years)))
    found = {"years count from the announcement": Condition(dates, 0.0)}
    for dim, by_label in groups.items():
        for name in next(iter(by_label.values())):
            ours = np.array([values[name] for values in by_label.values()])
            reported = result[name].sel({dim: list(by_label)}).values
            gap = largest(reported - ours, ~(np.isnan(reported) & np.isnan(ours)))
            found[f"{name} follows from the solution"] = Condition(gap, _FINDING_TOLERANCE)
    return found
