"""The reported variables, computed again from the solved nodes."""

import numpy as np

from brexitlab.numerics.arrays import Floats, Indices, ratio
from brexitlab.scenario import Calendar
from brexitlab.trade_dsge.proof.nodes import BENCHMARK, FORESIGHT, TREE, Allocation, Nodes
from brexitlab.welfare import certainty_equivalent, consumption_equivalent, percent_change


def _padded(path: Indices, length: int) -> Indices:
    return path[np.minimum(np.arange(length), len(path) - 1)]


class Findings:
    """Finds the nodes behind each reported number. One that is missing raises `KeyError`."""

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

    def _key(self, path: Indices) -> tuple[int, bytes]:
        return int(self.n.parent[path[0]]), self.n.state[path].tobytes()

    def _beginning_with(self, states: tuple[int, ...] | Indices) -> list[Indices]:
        return [
            path
            for path in self.histories
            if np.array_equal(self.n.state[_padded(path, len(states))], states)
        ]

    def _foreseen(self, path: Indices) -> Indices:
        """The same states from the same inheritance, but known from the first year on."""
        n = self.n
        is_certain = (n["chance"][path[1:]] == 1).all() and not n.expected_by_parent[path[0]]
        return path if is_certain else self.foresight[self._key(path)]

    def _worth(self, consumption: Floats) -> Floats:
        p = self.n.p
        return consumption_equivalent(
            consumption.T, discount_factor=p.discount_factor, risk_aversion=p.risk_aversion
        )

    def by_outcome(self, outcome: str, years: int) -> dict[str, Floats]:
        """Everything that is reported along the history that leads to `outcome`."""
        a, C = self.allocation, self.allocation.consumption
        path = self._beginning_with(self.calendar.history(outcome, self.length))[0]
        foreseen, end = self._foreseen(path), self.rest[path[-1]]
        abroad = a.volume * (1 - np.eye(C.shape[1]))
        series = {
            "gdp": C + a.investment,
            "consumption": C,
            "investment": a.investment,
            "exports": abroad.sum(axis=1),
            "imports": abroad.sum(axis=2),
        }
        found = {
            "welfare_long_run": percent_change(C[end], C[self.baseline_long_run]),
            "welfare_realised": percent_change(self._worth(C[path]), self._worth(C[self.baseline])),
            "uncertainty_realised": percent_change(self._worth(C[path]), self._worth(C[foreseen])),
        }
        for name, levels in series.items():
            baseline = levels[_padded(self.baseline, years)]
            found[name] = percent_change(levels[_padded(path, years)], baseline).T
            found[f"{name}_foresight"] = percent_change(
                levels[_padded(foreseen, years)], baseline
            ).T
            found[f"{name}_long_run"] = percent_change(levels[end], levels[self.baseline_long_run])
        new, old = (a.value[at].T / a.income[at].sum() for at in (end, self.baseline_long_run))
        found["bilateral_trade_long_run"] = percent_change(new, np.where(old > 0, old, np.nan))
        return found

    def by_vantage(self, states: tuple[int, ...]) -> dict[str, Floats]:
        """The forward-looking measures, once the history has begun with `states`."""
        C, first = self.allocation.consumption, max(len(states) - 1, 0)
        paths = self._beginning_with(states)
        weights = np.array([self.n["chance"][path].prod() for path in paths])
        weights /= weights.sum()
        futures = [path[first:] for path in paths]
        worths = np.array([self._worth(C[future]) for future in futures])
        gamble = certainty_equivalent(worths.T, weights, self.n.p.risk_aversion)
        baseline = C[_padded(self.baseline, self.length)[first:]]
        return {
            "welfare_expected": percent_change(gamble, self._worth(baseline)),
            "uncertainty_expected": percent_change(
                gamble, self._worth(self._mean(futures, weights))
            ),
        }

    def _mean(self, futures: list[Indices], weights: Floats) -> Floats:
        """The probability-weighted foresight path of consumption."""
        n, basket = self.n, self.allocation.basket
        if basket is None:
            paths = [_padded(self._foreseen(future), self.length) for future in futures]
            return np.tensordot(weights, self.allocation.consumption[np.array(paths)], 1)
        costs = np.hstack([n[name].reshape(len(n[name]), -1) for name in ("iceberg", "tariff")])
        unreformed = (costs == costs[self.calendar.start]).all(axis=1)
        known = [f if unreformed[n.state[f]].all() else self._foreseen(f) for f in futures]
        mean = np.tensordot(weights, basket[np.array([_padded(f, self.length) for f in known])], 1)
        ε, ρ = n.calibrated("consumption_share"), float(n.calibrated("consumption_elasticity"))
        return certainty_equivalent(np.where(ε > 0, ratio(mean, ε), 1.0), ε, 1 / ρ)
