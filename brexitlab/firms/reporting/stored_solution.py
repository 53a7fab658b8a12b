"""The `solution_*` variables: what `proof` needs in order to prove a result from the dataset.

Only fixed points are stored: steady states, values under a standing hazard, and clearing wages.
All else follows from them by recursion, which the checks do for themselves.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from brexitlab.firms.solver.histories import lasting_states
from brexitlab.firms.solver.steps import Solution
from brexitlab.numerics.arrays import Floats
from brexitlab.results import variable


def stored_solution(solution: Solution) -> dict[str, xr.Variable]:
    """States are given by their position in the scenario."""
    found = {**_fixed_points(solution), **_tree(solution), **_foresight(solution)}
    return {f"solution_{name}": values for name, values in found.items()}


def _fixed_points(solution: Solution) -> dict[str, xr.Variable]:
    world = solution.world
    calendar = world.calendar
    final, waiting = lasting_states(calendar)
    steady = [world.steady[state] for state in sorted({calendar.start, *final})]
    wages = [world.long_run_wage(state) for state in range(len(calendar.states))]
    empty = world.baseline.firms[:0]

    def stacked(arrays: Sequence[Floats], rows: str, meaning: str) -> xr.Variable:
        return _stored(np.concatenate([empty, *arrays]), (rows, "productivity", "capital"), meaning)

    rows = "solution_steady_group"
    return {
        "wage": _stored(wages, "solution_state", "Long-run wage of each state"),
        "steady_value": stacked(
            [s.policy.value for s in steady], rows, "Firms' values in steady states"
        ),
        "steady_firms": stacked(
            [s.firms for s in steady], rows, "Distribution of firms in steady states"
        ),
        "waiting_value": stacked(
            [world.node(calendar.settled, state).value for state in waiting],
            "solution_waiting_group",
            "Firms' values under a lasting hazard",
        ),
    }


def _tree(solution: Solution) -> dict[str, xr.Variable]:
    nodes, parents = list(solution.tree.periods), solution.tree.parents
    position = {node: index for index, node in enumerate(nodes)}
    columns = {
        "parent": np.array([position[parents[n]] if n in parents else -1 for n in nodes], int),
        "state": np.array([node.state for node in nodes], int),
        "wage": np.array([node.wage for node in nodes], float),
    }
    return {
        f"node_{name}": _stored(values, "solution_node", f"The {name} of each node of the tree")
        for name, values in columns.items()
    }


def _foresight(solution: Solution) -> dict[str, xr.Variable]:
    cases = [
        (period, history, case.wages)
        for period, by_history in solution.hindsight.items()
        for history, case in by_history.items()
    ]
    length = max(max(len(history), period + len(wages)) for period, history, wages in cases)
    states, foreseen = np.full((len(cases), length), -1), np.full((len(cases), length), np.nan)
    for row, (period, history, wages) in enumerate(cases):
        states[row, : len(history)] = history
        foreseen[row, period : period + len(wages)] = wages
    weights = [
        [
            future.weights.get(history, 0.0) * (period == max(len(vantage.path) - 1, 0))
            for period, history, _ in cases
        ]
        for vantage, future in zip(solution.world.calendar.vantages, solution.futures, strict=True)
    ]
    rows, grid = "solution_history", ("solution_history", "solution_quarter")
    return {
        "history_begins": _stored([case[0] for case in cases], rows, "When each is foreseen"),
        "history_states": _stored(states, grid, "The foreseen histories"),
        "history_wages": _stored(foreseen, grid, "Clearing wages under foresight"),
        "history_weights": _stored(weights, ("as_of", rows), "Weights of foreseen histories"),
    }


def _stored(values: ArrayLike, dims: str | Sequence[str], meaning: str) -> xr.Variable:
    return variable(values, dims, meaning, "model units")
