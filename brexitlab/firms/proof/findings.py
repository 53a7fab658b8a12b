"""What a result should report, given the solution that it carries."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from brexitlab.firms.proof.question import History
from brexitlab.firms.proof.replay import Replay, Situation, Step
from brexitlab.numerics.arrays import Floats


class Path(NamedTuple):
    """A reported history: its aggregates and their parts by quarter, and each state's last step."""

    totals: list[dict[str, float]]
    by_firm: list[dict[str, Floats]]
    last: dict[int, Step]


class Reached(NamedTuple):
    """The last quarter of a history, and the welfare before it, valued at the announcement."""

    step: Step
    earned: float


class Case(NamedTuple):
    """A history's welfare from quarter `begins`, without and with foresight from then."""

    begins: int
    history: History
    realised: float
    foreseen: float
    labour_gap: float


@dataclass(eq=False)
class Findings:
    """The aggregates and welfare measures, recomputed."""

    replay: Replay

    @cached_property
    def steady(self) -> dict[int, Step]:
        """Each steady state's quarter."""
        replay = self.replay
        return {s: replay.step(replay.steady[s], firms) for s, firms in replay.steady_firms.items()}

    @property
    def baseline(self) -> dict[str, float]:
        """The aggregates before the announcement."""
        return self.steady[self.replay.calendar.start].totals

    @cached_property
    def outcomes(self) -> list[int]:
        """Their states."""
        return [history[-1] for history in self.replay.question.histories]

    @cached_property
    def paths(self) -> list[Path]:
        """One for each outcome."""
        paths = []
        for history in self.replay.question.histories:
            paths.append(path := Path([], [], {}))
            for step in self.replay.walk(history):
                edges = step.firms[..., [0, -1]].sum()
                path.totals.append({**step.totals, "firms": step.firms.sum(), "at_edges": edges})
                path.by_firm.append(step.by_firm)
                path.last[step.situation.state] = step
        return paths

    def along_paths(self, name: str) -> Floats:
        """One aggregate's level, by outcome and quarter."""
        return np.array([[quarter[name] for quarter in path.totals] for path in self.paths])

    def aggregates(self) -> dict[str, Floats]:
        """The reported changes, by outcome first."""
        found = {}
        for name, base in self.baseline.items():
            unit = 1.0 if name == "inaction" else base
            found[f"{name}_long_run"] = 100 * (self._long_run(name) - base) / unit
            found[f"{name}_quarterly"] = 100 * (self.along_paths(name) - base) / unit
        for name in ("gdp", "consumption", "investment"):
            found[name] = self._by_year(found[f"{name}_quarterly"])
        return found

    def volumes(self) -> dict[str, Floats]:
        """GDP at baseline prices: with one good and no trade, consumption plus investment."""
        uses = ("consumption", "investment")
        base = sum(self.baseline[use] for use in uses)
        paths = np.sum([self.along_paths(use) for use in uses], axis=0)
        steady = np.sum([self._long_run(use) for use in uses], axis=0)
        return {
            "gdp_volume": self._by_year(100 * (paths / base - 1)),
            "gdp_volume_long_run": 100 * (steady / base - 1),
        }

    def changes_by_firm(self, name: str) -> list[Floats]:
        """For each outcome: points of change by firms' last group, productivity and quarter."""
        question, changes = self.replay.question, []
        start = question.calendar.start
        for history, path in zip(question.histories, self.paths, strict=True):
            before, levels = start, self.steady[start].by_firm[name][..., None]
            for state, quarters in groupby(zip(history, path.by_firm, strict=True), itemgetter(0)):
                spell = [parts[name] for _, parts in quarters]
                before, levels = state, np.dstack([question.regroup(levels, before, state), *spell])
            changes.append(100 * (levels[..., 1:] - levels[..., :1]) / self.baseline[name])
        return changes

    def _long_run(self, name: str) -> Floats:
        return np.array([self.steady[state].totals[name] for state in self.outcomes])

    def _by_year(self, quarterly: Floats) -> Floats:
        calendar = self.replay.calendar
        years = np.array([calendar.year(period) for period in range(quarterly.shape[-1])])
        return np.asarray(quarterly @ (years[:, None] == np.array(calendar.years)) / 4)

    def stock_market(self) -> float:
        """The jump at the announcement, if there is just one announcement."""
        chances = self.replay.calendar.initial
        if chances.sum() > 1.5:
            return np.nan
        roots = {state: self.replay.root(state) for state in self.replay.reached[0]}
        value = sum(chances[s] * (root.value * firms).sum() for s, (root, firms) in roots.items())
        return float(100 * (value / self.baseline["stock_market"] - 1))

    def welfare(self) -> dict[str, Floats]:
        """All five measures, as changes in constant consumption."""
        replay, base = self.replay, self.baseline

        def level(welfare: Floats) -> Floats:
            gain = (1 - replay.p.discount_factor) * (welfare - base["stock_market"])
            return np.asarray(1 + gain / base["consumption"])

        steady = [self.steady[state].totals for state in self.outcomes]
        surplus = [s["consumption"] - replay.p.wage * (s["hours"] - base["hours"]) for s in steady]
        from_the_start = {case.history: case for case in self.cases if not case.begins}
        reported = [from_the_start[history] for history in replay.question.arrivals]
        realised = level(np.array([case.realised for case in reported]))
        foreseen = level(np.array([case.foreseen for case in reported]))
        expected = np.array([self._expected(past) for _, past in replay.calendar.vantages])
        gains = [case.foreseen - case.realised for case in self.cases]
        informed = expected + replay.result["solution_history_weights"].values @ gains
        return {
            "welfare_long_run": 100 * (np.array(surplus) / base["consumption"] - 1),
            "welfare_realised": 100 * (realised - 1),
            "welfare_expected": 100 * (level(expected) - 1),
            "uncertainty_realised": 100 * (realised / foreseen - 1),
            "uncertainty_expected": 100 * (level(expected) / level(informed) - 1),
        }

    @cached_property
    def cases(self) -> list[Case]:
        """The histories for which the result values foresight."""
        result, cases = self.replay.result, []
        columns = (
            result[f"solution_history_{name}"].values for name in ("begins", "states", "wages")
        )
        for begins, states, wages in zip(*columns, strict=True):
            history = tuple(states[states >= 0].tolist())
            first, last = self._reach(history[: begins + 1]), self._reach(history)
            beta = self.replay.p.discount_factor
            ahead = beta ** (len(history) - 1) * self._worth(last.step.situation, last.step.firms)
            realised = (last.earned - first.earned + ahead) / beta**begins
            foreseen = self._foreseen(first.step.firms, begins, history, wages[~np.isnan(wages)])
            cases.append(Case(begins, history, realised, *(foreseen or (realised, 0.0))))
        return cases

    def labour_gap(self, situation: Situation, firms: Floats, on_tree: set[Situation]) -> float:
        """The largest imbalance of the labour market in a situation and those after it."""
        replay, gaps, pending = self.replay, [], [(situation, firms)]
        while pending:
            situation, firms = pending.pop()
            hours = replay.quarter.produce(replay.wedges[situation.state], situation.wage)[1]
            gaps.append(abs((firms * hours).sum() / self.baseline["hours"] - 1))
            if later := [after for _, after in situation.after.values() if after in on_tree]:
                moved = replay.quarter.advance(firms, replay.decide(situation))
                pending += [
                    (s, replay.question.regroup(moved, situation.state, s.state)) for s in later
                ]
        return float(np.max(gaps))

    def _foreseen(
        self, firms: Floats, begins: int, history: History, wages: Floats
    ) -> tuple[float, float] | None:
        """Welfare and the labour market's imbalance. None if there was nothing to learn."""
        replay = self.replay
        if not replay.calendar.is_open(history[begins], begins):
            return None
        if replay.p.labour_market == "fixed_wage":
            situation = replay.dated(len(history) - 1)[history[-1]]
            for state in reversed(history[begins:-1]):
                if (state, situation) not in self._before:
                    ways = {situation.state: (1.0, situation)}
                    self._before[state, situation] = replay.situation(state, replay.p.wage, ways)
                situation = self._before[state, situation]
            return self._worth(situation, firms), 0.0
        states = (history + history[-1:] * len(wages))[begins : begins + len(wages)]
        chain = [replay.foreseen(states, wages, begins + len(wages) - 1)]
        for state in states[1:]:
            chain.append(chain[-1].after[state][1])
        return self._worth(chain[0], firms), self.labour_gap(chain[0], firms, set(chain))

    def _expected(self, past: History) -> float:
        if not past:
            chances = self.replay.calendar.initial
            return float(sum(chances[s] * self._expected((s,)) for s in self.replay.reached[0]))
        step = self._reach(past).step
        return self._worth(step.situation, step.firms)

    def _worth(self, situation: Situation, firms: Floats) -> float:
        return float((firms * situation.value).sum() + self.baseline["hours"] * situation.pay)

    def _reach(self, history: History) -> Reached:
        """Walks on from where this history parts from the one asked for before."""
        trail, replay, hours = self._trail, self.replay, self.baseline["hours"]
        for period, state in enumerate(history):
            if period < len(trail) and trail[period].step.situation.state == state:
                continue
            del trail[period:]
            if not trail:
                trail.append(Reached(replay.step(*replay.root(state)), 0.0))
                continue
            step, earned = trail[-1]
            wage = step.situation.wage
            dividends = step.totals["consumption"] - wage * step.totals["hours"]
            flow = dividends + (wage - replay.p.wage) * hours
            earned += replay.p.discount_factor ** (period - 1) * flow
            trail.append(Reached(replay.next_step(step, state), earned))
        return trail[len(history) - 1]

    @cached_property
    def _trail(self) -> list[Reached]:
        return []

    @cached_property
    def _before(self) -> dict[tuple[int, Situation], Situation]:
        return {}
