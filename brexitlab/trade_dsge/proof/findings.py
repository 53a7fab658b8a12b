"""The reported variables, computed again from the solved nodes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices, ratio
from brexitlab.results import COMMON_VARIABLES
from brexitlab.scenario import Calendar, Scenario
from brexitlab.trade_dsge.proof import series
from brexitlab.trade_dsge.proof.nodes import BENCHMARK, FORESIGHT, TREE, Allocation, Nodes
from brexitlab.welfare import certainty_equivalent, consumption_equivalent, percent_change


class Finding(NamedTuple):
    """A variable as it should be reported, and what one percentage point is in its `unit`."""

    dims: tuple[str, ...]
    values: Floats
    unit: float = 1.0


def reported(n: Nodes, allocation: Allocation, scenario: Scenario) -> dict[str, Finding]:
    """Every variable that a result reports. A history that was not solved raises `KeyError`."""
    p, nodes, alone = n.p, _Histories(n, allocation, scenario.calendar()), np.eye(len(n.gdp))
    welfare = nodes.welfare(alone)
    found = welfare | nodes.paths(partial(series.totals, allocation, alone))
    found |= nodes.paths(partial(series.details, n, allocation))
    if scenario.home == "GBR" or all(map(p.is_changed, ("annual_consumption", "population"))):
        point = p.annual_consumption / 100 / (1 / p.discount_factor - 1)
        for name, (dims, percent, _) in welfare.items():
            for suffix, unit in [("pounds", point), ("pounds_per_person", point / p.population)]:
                if name != "welfare_long_run":
                    found[f"{name}_{suffix}"] = Finding(dims[:1], unit * percent[:, 0], unit)
    if len(n.geography.whole) > 3:
        groups = n.geography.membership
        whole = nodes.welfare(groups) | nodes.paths(partial(series.totals, allocation, groups))
        for name, (dims, values, _) in whole.items():
            if name in COMMON_VARIABLES:
                grouped = tuple("group" if dim == "region" else dim for dim in dims)
                found[f"solution_whole_{name}"] = Finding(grouped, values)
    return found


def _padded(path: Indices, length: int) -> Indices:
    return path[np.minimum(np.arange(length), len(path) - 1)]


class _Histories:
    """Finds the nodes behind each reported number."""

    def __init__(self, n: Nodes, allocation: Allocation, calendar: Calendar) -> None:
        self.n, self.allocation, self.calendar = n, allocation, calendar
        self.histories = n.paths(TREE)
        self.length = max(map(len, self.histories))
        self.foresight = {self._key(path): path for path in n.paths(FORESIGHT)}
        self.rest = {int(n.parent[node]): int(node) for node in np.flatnonzero(n.steady)}
        if n.p.has_run_in:
            self.baseline = n.paths(BENCHMARK)[0][n.p.run_in_years :]
            self.baseline_long_run = self.rest[self.baseline[-1]]
        else:
            self.baseline, self.baseline_long_run = np.array([self.rest[-1]]), self.rest[-1]
        self.states = np.array([n.state[_padded(path, self.length)] for path in self.histories])
        self.realised = [
            self._beginning_with(calendar.history(outcome, self.length))[0]
            for outcome in calendar.outcomes
        ]
        self.ends = np.array([self.rest[path[-1]] for path in self.realised])

    def _key(self, path: Indices) -> tuple[int, bytes]:
        return int(self.n.parent[path[0]]), self.n.state[path].tobytes()

    def _beginning_with(self, states: tuple[int, ...] | Indices) -> list[Indices]:
        rows = (self.states[:, : len(states)] == states).all(axis=1)
        return [self.histories[row] for row in np.flatnonzero(rows)]

    def _foreseen(self, path: Indices) -> Indices:
        """The same states from the same inheritance, but known from the first year on."""
        n = self.n
        is_certain = (n["chance"][path[1:]] == 1).all() and not n.expected_by_parent[path[0]]
        return path if is_certain else self.foresight[self._key(path)]

    def paths(self, measure: Callable[[Indices, Indices], series.Changes]) -> dict[str, Finding]:
        """Some series along each history, with that history foreseen, and in the long run."""
        years, outcomes, found = self.n.result.sizes["year"], len(self.realised), {}
        baseline = np.tile(_padded(self.baseline, years), outcomes)
        foreseen = list(map(self._foreseen, self.realised))
        for suffix, paths in [("", self.realised), ("_foresight", foreseen)]:
            nodes = np.concatenate([_padded(path, years) for path in paths])
            for name, (dims, values) in measure(nodes, baseline).items():
                by_year = values.reshape(outcomes, years, *values.shape[1:])
                if dims:  # trade with the partner is reported for the long run only
                    found[name + suffix] = Finding(("outcome", "year", *dims), by_year)
        at_rest = np.full(outcomes, self.baseline_long_run)
        for name, (dims, values) in measure(self.ends, at_rest).items():
            found[f"{name}_long_run"] = Finding(("outcome", *dims), values)
        return found

    def welfare(self, groups: Floats) -> dict[str, Finding]:
        """The five measures, for groups of regions that are rows of ones and zeros."""
        p, C = self.n.p, self.allocation.consumption @ groups.T

        def worth(consumption: Floats) -> Floats:
            return consumption_equivalent(
                consumption.T, discount_factor=p.discount_factor, risk_aversion=p.risk_aversion
            )

        expected, uncertainty = [], []
        for _, states in self.calendar.vantages:
            first, paths = max(len(states) - 1, 0), self._beginning_with(states)
            weights = np.array([self.n["chance"][path].prod() for path in paths])
            weights /= weights.sum()
            futures = [path[first:] for path in paths]
            worths = np.array([worth(C[future]) for future in futures])
            gamble = certainty_equivalent(worths.T, weights, p.risk_aversion)
            baseline = C[_padded(self.baseline, self.length)[first:]]
            expected.append(percent_change(gamble, worth(baseline)))
            uncertainty.append(
                percent_change(gamble, worth(self._mean(futures, weights) @ groups.T))
            )
        realised = np.array([worth(C[path]) for path in self.realised])
        foreseen = np.array([worth(C[self._foreseen(path)]) for path in self.realised])
        found = {
            "welfare_long_run": percent_change(C[self.ends], C[self.baseline_long_run]),
            "welfare_realised": percent_change(realised, worth(C[self.baseline])),
            "welfare_expected": np.array(expected),
            "uncertainty_realised": percent_change(realised, foreseen),
            "uncertainty_expected": np.array(uncertainty),
        }
        return {name: Finding(COMMON_VARIABLES[name].dims, found[name]) for name in found}

    def _mean(self, futures: list[Indices], weights: Floats) -> Floats:
        """The probability-weighted foresight path of consumption."""
        n, basket = self.n, self.allocation.by_sector.get("consumption")
        if basket is None:
            paths = [_padded(self._foreseen(future), self.length) for future in futures]
            return np.tensordot(weights, self.allocation.consumption[np.array(paths)], 1)
        costs = np.hstack([n[name].reshape(len(n[name]), -1) for name in ("iceberg", "tariff")])
        unreformed = (costs == costs[self.calendar.start]).all(axis=1)
        known = [f if unreformed[n.state[f]].all() else self._foreseen(f) for f in futures]
        mean = np.tensordot(weights, basket[np.array([_padded(f, self.length) for f in known])], 1)
        ε, ρ = n.calibrated("consumption_share"), float(n.calibrated("consumption_elasticity"))
        return certainty_equivalent(np.where(ε > 0, ratio(mean, ε), 1.0), ε, 1 / ρ)
