"""Paths and welfare without capital. Expected utility comes from the Bellman equation."""

from typing import Any, NamedTuple

import numpy as np

from brexitlab.gvc.proof.findings import Expected, percent
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Calendar

PATHS = ("consumption", "gdp", "gdp_volume", "exports", "imports")


class Preferences(NamedTuple):
    """A household, whose consumption is 1 in the baseline."""

    beta: float
    gamma: float

    def utility(self, level: Floats) -> Floats:
        """Of a year's consumption."""
        bend = 1 - self.gamma
        return np.expm1(bend * np.log(level)) / bend if bend else np.log(level)

    def worth(self, path: Floats) -> Floats:
        """The mean utility of a path whose last year is held for ever."""
        value = self.utility(path[-1])
        for level in path[-2::-1]:
            value = (1 - self.beta) * self.utility(level) + self.beta * value
        return value

    def welfare(self, realised: Any, foreseen: Any, expected: Any, riskless: Any) -> Expected:
        """The four measures that compare mean utilities."""
        bend = 1 - self.gamma

        def gain(value: Any, other: Any = 0.0) -> Floats:
            one, two = (
                np.log1p(bend * np.asarray(x)) / bend if bend else np.asarray(x)
                for x in (value, other)
            )
            return np.asarray(100 * np.expm1(one - two))

        return {
            "welfare_realised": (("outcome", "region"), gain(realised)),
            "uncertainty_realised": (("outcome", "region"), gain(realised, foreseen)),
            "welfare_expected": (("as_of", "region"), gain(expected)),
            "uncertainty_expected": (("as_of", "region"), gain(expected, riskless)),
        }


def history_variables(real: dict[str, Floats], calendar: Calendar, tastes: Preferences) -> Expected:
    """From real quantities by state."""
    beta, consumption = tastes.beta, real["consumption"] / real["consumption"][calendar.start]
    flow = (1 - beta) * tastes.utility(consumption)
    values = [np.linalg.solve(np.eye(len(flow)) - beta * calendar.tail, flow)]
    for period in reversed(range(calendar.settled)):
        values.insert(0, flow + beta * calendar.transition(period) @ values[0])

    expected, riskless = [], []
    for _, path in calendar.vantages:
        period = max(len(path) - 1, 0)
        chances = np.eye(len(flow))[path[-1]] if path else calendar.initial
        expected.append(chances @ values[min(period, calendar.settled)])
        means = []
        for ahead in range(int(np.log(1e-13) / np.log(beta)) + 2):
            means.append(chances @ consumption)
            chances, before = chances @ calendar.transition(period + ahead), chances
            if period + ahead >= calendar.settled and np.array_equal(chances, before):
                break
        riskless.append(tastes.worth(np.array(means)))

    histories = np.array([calendar.history(end, len(calendar.years)) for end in calendar.outcomes])
    realised = [tastes.worth(consumption[history]) for history in histories]
    paths = {name: percent(real[name][histories], real[name][calendar.start]) for name in PATHS}
    found: Expected = {name: (("outcome", "year", "region"), x) for name, x in paths.items()}
    return found | tastes.welfare(realised, realised, expected, riskless)
